/* What `lode info` and `lode convert` share. */
#ifndef FORMATS_COMMAND_H
#define FORMATS_COMMAND_H

#include "formats.h"

/* Applies the settings and INI files among the words, and takes the others as `wanted` paths. The
 * first path is the input, and a second the output; both may be left to the settings. */
lode_status take_paths(lode_run *run, const lode_command *command, int argc, char **argv,
                       const char **paths, size_t wanted);

#endif
