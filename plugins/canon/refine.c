/* The core's normal numbering as a canon. */
#include "canon.h"

typedef struct refine {
    lode_labeller *labeller;
} refine;

static lode_status open_local(void *local, const void *self, lode_worker *worker)
{
    (void)self;
    (void)worker;
    refine *own = local;
    own->labeller = lode_labeller_new();
    return own->labeller ? LODE_OK : LODE_NO_MEMORY;
}

static void close_local(void *local)
{
    lode_labeller_free(((refine *)local)->labeller);
}

static lode_status order(void *local, const lode_pattern *pattern, uint32_t *place)
{
    return lode_normal_order(((refine *)local)->labeller, pattern, place);
}

static const lode_canon refine_canon = {
    .base = {LODE_IS(lode_canon, LODE_CANON), .name = "refine",
             .help = "colour refinement, and a search where ties remain; the fastest",
             .local_size = sizeof(refine), .open_local = open_local, .close_local = close_local},
    .order = order,
};

LODE_PLUGIN("canon", PACKAGE_VERSION, &refine_canon.base, &dfscode_canon.base);
