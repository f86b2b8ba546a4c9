/* The subcommands of this plugin. */
#ifndef TOOLS_TOOLS_H
#define TOOLS_TOOLS_H

#include <lode/lode.h>

extern const lode_command generate_command, compare_command;

#endif
