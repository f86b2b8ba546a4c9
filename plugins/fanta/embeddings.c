#include "embeddings.h"

#include <stdlib.h>

/* In words of four bytes. A hub can have more embeddings than any machine has memory. */
#define LONGEST_LIST ((size_t)1 << 28)

typedef struct lister {
    embeddings *list;
    lode_run *run;
    const lode_pattern *pattern;
} lister;

static lode_status add_edge(embeddings *list, const lode_data *data, lode_edge edge)
{
    if (!data->directed && edge.from > edge.to)
        edge = (lode_edge){edge.to, edge.from, edge.label};
    uint32_t id = 0;
    LODE_TRY(lode_table_add(&list->edge_numbers, &edge, sizeof edge, &id));
    if (id == list->probability.count) {
        uint32_t arc = lode_arc_find(data, edge.from, edge.to, 2 * edge.label);
        LODE_TRY(LODE_PUSH(list->probability, data->probability[arc]));
    }
    return LODE_PUSH(list->edges, id);
}

static lode_status add_embedding(void *context, const uint32_t *vertices)
{
    const lister *it = context;
    embeddings *list = it->list;
    if (list->images.count + list->edges.count > LONGEST_LIST)
        return lode_fail(it->run, LODE_FAILED,
                         "a pattern has over %zu embeddings, too many for the score '%s' to list; "
                         "use run.score=expected-support, or lower mine.max_vertices",
                         list->count, lode_text(it->run, "run.score"));
    for (uint32_t v = 0; v < list->vertex_count; v++) {
        const uint32_t image[] = {v, vertices[v]};
        uint32_t id = 0;
        LODE_TRY(lode_table_add(&list->image_numbers, image, sizeof image, &id));
        LODE_TRY(LODE_PUSH(list->images, id));
    }
    for (uint32_t e = 0; e < list->edge_count; e++) {
        lode_edge edge = it->pattern->edges[e];
        LODE_TRY(add_edge(list, lode_run_data(it->run),
                          (lode_edge){vertices[edge.from], vertices[edge.to], edge.label}));
    }
    list->count++;
    return LODE_OK;
}

lode_status embeddings_list(embeddings *list, lode_run *run, lode_matcher *matcher,
                            const lode_pattern *pattern)
{
    list->vertex_count = pattern->vertex_count;
    list->edge_count = pattern->edge_count;
    list->count = list->images.count = list->edges.count = list->probability.count = 0;
    list->posting_start.count = 0;
    lode_table_clear(&list->image_numbers);
    lode_table_clear(&list->edge_numbers);
    LODE_TRY(lode_matcher_set(matcher, pattern, 0));
    lister it = {list, run, pattern};
    for (uint32_t graph = 0; graph < lode_run_data(run)->graph_count; graph++)
        LODE_TRY(lode_match_mappings(matcher, graph, add_embedding, &it));
    return LODE_OK;
}

void embeddings_free(embeddings *list)
{
    void *blocks[] = {list->images.at,    list->edges.at,         list->probability.at,
                      list->by_vertex.at, list->by_image.at,      list->by_embedding.at,
                      list->postings.at,  list->posting_start.at, list->trail.at,
                      list->at_root.at,   list->present.at,       list->forks.at};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
    lode_table_free(&list->image_numbers);
    lode_table_free(&list->edge_numbers);
}

lode_status zero_ids(lode_ids *ids, size_t count)
{
    LODE_TRY(LODE_RESERVE(*ids, count + 1));
    memset(ids->at, 0, count * sizeof *ids->at);
    ids->count = count;
    return LODE_OK;
}

uint32_t fewest_images(const embeddings *list)
{
    uint32_t least = LODE_NONE;
    for (uint32_t v = 0; v < list->vertex_count; v++)
        least = list->by_vertex.at[v] < least ? list->by_vertex.at[v] : least;
    return least;
}

static void count_images(embeddings *list)
{
    const bool *present = list->present.at;
    const uint32_t *edges = list->edges.at;
    uint32_t *seen = list->by_image.at;
    uint32_t *counts = list->by_vertex.at;
    size_t vertex_count = list->vertex_count;
    size_t edge_count = list->edge_count;
    for (size_t i = 0; i < list->count; i++, edges += edge_count) {
        bool alive = true;
        for (size_t e = 0; e < edge_count; e++)
            alive &= present[edges[e]];
        for (size_t v = 0; alive && v < vertex_count; v++) {
            uint32_t image = list->images.at[i * vertex_count + v];
            counts[v] += !seen[image];
            seen[image] = 1;
        }
    }
}

lode_status sample_each(embeddings *list, const lode_run *run, lode_rng *rng, uint64_t count,
                        uint64_t *histogram)
{
    size_t edge_count = list->probability.count;
    LODE_TRY(LODE_RESERVE(list->present, edge_count + 1));
    lode_rng stream = *rng;
    for (uint64_t world = 0; world < count; world++) {
        if (lode_stopping(run))
            return LODE_STOPPED;
        for (size_t e = 0; e < edge_count; e++)
            list->present.at[e] = lode_rng_unit(&stream) < list->probability.at[e];
        LODE_TRY(zero_ids(&list->by_image, list->image_numbers.count));
        LODE_TRY(zero_ids(&list->by_vertex, list->vertex_count));
        count_images(list);
        histogram[fewest_images(list)]++;
    }
    *rng = stream;
    return LODE_OK;
}
