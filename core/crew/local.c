/* The `local` engine. */
#include "crew.h"

#include <stdlib.h>

/* Under mpirun, each copy would write the whole result, to the same place. */
static lode_status open_local(void *self, lode_run *run)
{
    (void)self;
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    long count = size ? strtol(size, NULL, 10) : 1;
    if (count < 2 || lode_has(run, "run.engine"))
        return LODE_OK;
    return lode_fail(run, LODE_BAD_INPUT,
                     "mpirun has started %ld processes; set run.engine=mpi to share the work among "
                     "them, or run.engine=local if each has a run of its own",
                     count);
}

const lode_engine local_engine = {.base = {LODE_IS(lode_engine, LODE_ENGINE), .name = "local",
                                           .help = "the threads of this process",
                                           .open = open_local}};
