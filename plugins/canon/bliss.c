/* Canonical labelling by BLISS (Junttila and Kaski), through igraph. */
#include "plain.h"

#include <igraph.h>
#include <lode/plugin.h>
#include <pthread.h>
#include <stdlib.h>

/* igraph's state is one for the process, so its lock must be too. */
static pthread_mutex_t igraph_lock = PTHREAD_MUTEX_INITIALIZER;

typedef struct bliss {
    plain_graph plain;
    LODE_ARRAY(igraph_integer_t) numbers; /* by node its colour, then the ends of the links */
} bliss;

/* Replaces each colour with the node's canonical number. */
static igraph_error_t label_nodes(igraph_integer_t *numbers, size_t count, size_t end_count)
{
    igraph_vector_int_t colours = {0};
    igraph_vector_int_t ends;
    igraph_vector_int_view(&colours, numbers, (igraph_integer_t)count);
    igraph_vector_int_view(&ends, numbers + count, (igraph_integer_t)end_count);
    igraph_t graph;
    igraph_error_t error = igraph_create(&graph, &ends, (igraph_integer_t)count, IGRAPH_UNDIRECTED);
    if (error)
        return error;
    igraph_vector_int_t labelling;
    error = igraph_vector_int_init(&labelling, 0);
    if (!error) {
        error = igraph_canonical_permutation(&graph, &colours, &labelling, IGRAPH_BLISS_FSM, NULL);
        if (!error)
            igraph_vector_int_copy_to(&labelling, numbers);
        igraph_vector_int_destroy(&labelling);
    }
    igraph_destroy(&graph);
    return error;
}

static lode_status label_safely(bliss *own)
{
    pthread_mutex_lock(&igraph_lock);
    igraph_error_handler_t *handler = igraph_set_error_handler(igraph_error_handler_ignore);
    igraph_error_t error =
        label_nodes(own->numbers.at, own->plain.nodes.count, own->plain.ends.count);
    igraph_set_error_handler(handler);
    pthread_mutex_unlock(&igraph_lock);
    /* The graph is valid, so only memory can fail. */
    return error ? LODE_NO_MEMORY : LODE_OK;
}

static lode_status order(void *local, const lode_pattern *pattern, uint32_t *place)
{
    bliss *own = local;
    const plain_graph *plain = &own->plain;
    if (!pattern->vertex_count)
        return LODE_OK;
    LODE_TRY(plain_graph_set(&own->plain, pattern));
    size_t count = plain->nodes.count;
    LODE_TRY(LODE_RESERVE(own->numbers, count + plain->ends.count));
    igraph_integer_t *numbers = own->numbers.at;
    igraph_integer_t colour = 0;
    for (size_t i = 0; i < count; i++) {
        numbers[plain_node(plain->nodes.at[i])] = colour;
        colour += plain_ends_colour(plain, i);
    }
    for (size_t i = 0; i < plain->ends.count; i++)
        numbers[count + i] = plain->ends.at[i];
    LODE_TRY(label_safely(own));
    /* igraph does not promise that the first colours get the first numbers. */
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        place[v] = 0;
        for (uint32_t other = 0; other < pattern->vertex_count; other++)
            place[v] += numbers[other] < numbers[v];
    }
    return LODE_OK;
}

static void close_local(void *local)
{
    bliss *own = local;
    plain_graph_free(&own->plain);
    free(own->numbers.at);
}

static const lode_canon canon = {
    .base = {LODE_IS(lode_canon, LODE_CANON), .name = "bliss",
             .help = "canonical labelling by BLISS, through igraph; one thread at a time",
             .local_size = sizeof(bliss), .close_local = close_local},
    .order = order,
};

LODE_PLUGIN("bliss", PACKAGE_VERSION, &canon.base);
