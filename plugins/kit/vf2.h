/* Isomorphism by igraph's VF2, which shares no code with any canon. */
#ifndef KIT_VF2_H
#define KIT_VF2_H

#include <lode/pattern.h>

enum { VF2_VERTICES = 16, VF2_EDGE_LABELS = 32 };

/* Patterns are within those limits. igraph is not thread-safe: no other thread may be in it. */
lode_status vf2_compare(const lode_pattern *one, const lode_pattern *other, bool *same);

#endif
