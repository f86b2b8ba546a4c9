#ifndef KIT_KIT_H
#define KIT_KIT_H

#include <lode/lode.h>

extern const lode_command new_plugin_command, check_plugin_command;

/* The templates and their data, by file name; ends with {0}. The build writes this table. */
typedef struct embedded_file {
    const char *name, *text;
} embedded_file;

extern const embedded_file embedded_files[];

#endif
