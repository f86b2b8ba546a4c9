/* Canonical labelling by nauty (McKay and Piperno). */
#include "plain.h"

#include <lode/plugin.h>
#include <nausparse.h>

typedef struct nauty_canon {
    plain_graph plain;
    LODE_ARRAY(size_t) starts;
    LODE_ARRAY(int) numbers; /* degrees, lab, ptn and orbits by node, then the neighbours */
    sparsegraph canonical;
} nauty_canon;

static sparsegraph fill_graph(nauty_canon *own)
{
    size_t count = own->plain.nodes.count;
    const lode_ids *ends = &own->plain.ends;
    sparsegraph input = {.nv = (int)count,
                         .nde = ends->count,
                         .v = own->starts.at,
                         .d = own->numbers.at,
                         .e = own->numbers.at + 4 * count};
    memset(input.d, 0, count * sizeof *input.d);
    for (size_t i = 0; i < ends->count; i++)
        input.d[ends->at[i]]++;
    for (size_t v = 0, end = 0; v < count; v++)
        input.v[v] = end += (size_t)input.d[v];
    for (size_t i = 0; i < ends->count; i++)
        input.e[--input.v[ends->at[i]]] = (int)ends->at[i ^ 1];
    return input;
}

static lode_status order(void *local, const lode_pattern *pattern, uint32_t *place)
{
    nauty_canon *own = local;
    if (!pattern->vertex_count)
        return LODE_OK;
    LODE_TRY(plain_graph_set(&own->plain, pattern));
    size_t count = own->plain.nodes.count;
    LODE_TRY(LODE_RESERVE(own->starts, count));
    LODE_TRY(LODE_RESERVE(own->numbers, 4 * count + own->plain.ends.count));
    sparsegraph input = fill_graph(own);
    int *lab = own->numbers.at + count;
    int *ptn = lab + count;
    for (size_t i = 0; i < count; i++) {
        lab[i] = (int)plain_node(own->plain.nodes.at[i]);
        ptn[i] = !plain_ends_colour(&own->plain, i);
    }
    DEFAULTOPTIONS_SPARSEGRAPH(options);
    options.getcanon = TRUE;
    options.defaultptn = FALSE;
    statsblk stats;
    sparsenauty(&input, lab, ptn, ptn + count, &options, &stats, &own->canonical);
    /* Its scratch memory is thread-local, and nothing would free it when the thread ends. */
    nauty_freedyn();
    nautil_freedyn();
    nausparse_freedyn();
    for (uint32_t i = 0; i < pattern->vertex_count; i++)
        place[lab[i]] = i;
    return LODE_OK;
}

static void close_local(void *local)
{
    nauty_canon *own = local;
    plain_graph_free(&own->plain);
    free(own->starts.at);
    free(own->numbers.at);
    SG_FREE(own->canonical);
}

static const lode_canon canon = {
    .base = {LODE_IS(lode_canon, LODE_CANON), .name = "nauty",
             .help = "canonical labelling by nauty", .local_size = sizeof(nauty_canon),
             .close_local = close_local},
    .order = order,
};

LODE_PLUGIN("nauty", PACKAGE_VERSION, &canon.base);
