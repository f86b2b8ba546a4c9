/* Standard error: notes, and a progress line when it is a terminal. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include <lode/lode.h>

typedef struct terminal {
    bool line_shown;
} terminal;

lode_host terminal_host(terminal *it);

#endif
