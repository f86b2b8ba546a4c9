#ifndef CANON_CANON_H
#define CANON_CANON_H

#include <lode/plugin.h>

extern const lode_canon dfscode_canon;

#endif
