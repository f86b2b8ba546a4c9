#!/bin/sh
# Writes the C source that holds these files, as kit.h declares it.
set -eu

echo '#include "kit.h"'
index=0
for file; do
    echo "static const unsigned char file_${index}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    index=$((index + 1))
done
echo 'const embedded_file embedded_files[] = {'
index=0
for file; do
    echo "{\"${file##*/}\", (const char *)file_$index},"
    index=$((index + 1))
done
echo '{0}};'
