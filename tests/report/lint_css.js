/* Holds style sheets to the syntax of CSS, and each value to that of its property. */
/* eslint-env node */
"use strict";

const csstree = require("css-tree");
const fs = require("fs");

for (const path of process.argv.slice(2)) {
  const complain = (line, error) => {
    console.error(`${path}:${line}: ${error.message}`);
    process.exitCode = 1;
  };
  const sheet = csstree.parse(fs.readFileSync(path, "utf8"),
    { positions: true, onParseError: error => complain(error.line, error) });
  csstree.walk(sheet, { visit: "Declaration", enter(node) {
    const { error } = csstree.lexer.matchDeclaration(node);
    // The grammar cannot tell what these functions give.
    if (error && !node.property.startsWith("--") && !/\b(var|min|max)\(/.test(csstree.generate(node.value)))
      complain(node.loc.start.line, error);
  } });
}
