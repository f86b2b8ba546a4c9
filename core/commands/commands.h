/* The subcommands that the core registers itself. */
#ifndef CORE_COMMANDS_H
#define CORE_COMMANDS_H

#include <lode/plugin.h>

extern const lode_command match_command, plugins_command, sweep_command;
extern const lode_plugin core_plugin;

/* Appends, as Markdown, which parts go with which spaces. */
void tabulate_combinations(lode_run *run, lode_buffer *out);

#endif
