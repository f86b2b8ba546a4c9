/* Instances are the one-to-one mappings, divided by the pattern's symmetries.
 *
 * A loose mapping that is not one-to-one is a one-to-one mapping of exactly one smaller pattern:
 * the one in which the vertices that fell together are merged. So we count the loose mappings,
 * which is easy, and subtract the mappings of each merged pattern. The summary rules out most
 * mergers, and in a tree all of them. */
#include "instances.h"
#include "layout.h"
#include "residue.h"

#include <math.h>
#include <stdlib.h>

/* ---- Mergers ---- */

typedef struct mergers {
    instance_counter *counter;
    const layout *shape;
    uint32_t *block;   /* by vertex of the layout: its vertex in `merged` */
    lode_draft merged; /* of the vertices that have a block so far */
    lode_buffer key;
    lode_table keys;
    lode_ids times; /* beside `keys` */
    uint64_t steps;
} mergers;

/* What trying one block costs, in the steps of listing. */
enum { BLOCK_STEPS = 256 };

static bool may_join(const mergers *self, uint32_t vertex, uint32_t block)
{
    for (uint32_t earlier = 0; earlier < vertex; earlier++)
        if (self->block[earlier] == block && layout_separates(self->shape, earlier, vertex))
            return false;
    return true;
}

static lode_status add_edge_once(lode_draft *draft, lode_edge edge)
{
    for (size_t e = 0; e < draft->edges.count; e++)
        if (memcmp(&draft->edges.at[e], &edge, sizeof edge) == 0)
            return LODE_OK;
    return LODE_PUSH(draft->edges, edge);
}

static lode_status add_earlier_edges(mergers *self, uint32_t vertex)
{
    const lode_arc *arc = self->shape->arcs + self->shape->vertices[vertex].first_arc;
    const lode_arc *end = arc + self->shape->vertices[vertex].arcs;
    for (; arc < end && arc->to < vertex; arc++) {
        uint32_t here = self->block[vertex], there = self->block[arc->to];
        bool reverse = self->merged.directed ? arc->kind & 1 : here > there;
        LODE_TRY(
            add_edge_once(&self->merged, (lode_edge){reverse ? there : here, reverse ? here : there,
                                                     lode_kind_label(arc->kind)}));
    }
    return LODE_OK;
}

static lode_status record_merger(mergers *self)
{
    lode_pattern merged = lode_draft_view(&self->merged);
    uint32_t id = 0;
    self->key.count = 0;
    LODE_TRY(lode_normal_key(self->counter->worker, &merged, &self->key));
    LODE_TRY(lode_table_add(&self->keys, self->key.at, self->key.count, &id));
    if (id == self->times.count)
        LODE_TRY(LODE_PUSH(self->times, 0));
    self->times.at[id]++;
    return LODE_OK;
}

/* Puts `vertex` and those after it in every block that the summary allows. */
static lode_status find_mergers(mergers *self, uint32_t vertex)
{
    lode_draft *merged = &self->merged;
    uint32_t blocks = (uint32_t)merged->labels.count;
    if (vertex == self->shape->count)
        return blocks < vertex ? record_merger(self) : LODE_OK;
    if (lode_stopping(lode_worker_run(self->counter->worker)))
        return LODE_STOPPED;
    size_t edges = merged->edges.count;
    for (uint32_t block = 0; block <= blocks; block++) {
        if (block == blocks)
            LODE_TRY(LODE_PUSH(merged->labels, self->shape->vertices[vertex].label));
        else if (!may_join(self, vertex, block))
            continue;
        if (self->steps < BLOCK_STEPS)
            return LODE_DONE;
        self->steps -= BLOCK_STEPS;
        self->block[vertex] = block;
        LODE_TRY(add_earlier_edges(self, vertex));
        lode_pattern so_far = lode_draft_view(merged);
        uint32_t bound = 1;
        if (so_far.vertex_count <= vertex)
            LODE_TRY(estimate_support(&self->counter->bounds, &so_far, &bound));
        if (bound)
            LODE_TRY(find_mergers(self, vertex + 1));
        merged->edges.count = edges;
    }
    merged->labels.count = blocks;
    return LODE_OK;
}

/* ---- Mappings ---- */

static lode_status count_mappings(instance_counter *self, const lode_pattern *pattern,
                                  uint32_t prime_index, uint64_t *count);

static lode_status list_mappings(instance_counter *self, const lode_pattern *pattern,
                                 uint64_t prime, uint64_t steps, uint64_t *count)
{
    layout whole = {0};
    lode_status status = layout_make(&whole, pattern, self->input, true);
    if (status == LODE_OK)
        status =
            count_loose(&whole, self->input, lode_worker_run(self->worker), prime, steps, count);
    layout_free(&whole);
    return status;
}

static lode_status count_by_mergers(mergers *found, const lode_pattern *pattern,
                                    uint32_t prime_index, uint64_t *count)
{
    instance_counter *self = found->counter;
    uint64_t prime = residue_prime(prime_index);
    lode_status status = find_mergers(found, 0);
    if (status != LODE_OK)
        return status == LODE_DONE ? list_mappings(self, pattern, prime, self->effort, count)
                                   : status;
    /* Without hubs, listing is quicker than a pass over the data for each merger. */
    if (found->keys.count) {
        uint64_t steps = (uint64_t)found->keys.count * 4 * self->input->data->edge_count;
        status =
            list_mappings(self, pattern, prime, steps < self->effort ? steps : self->effort, count);
        if (status != LODE_DONE)
            return status;
    }
    LODE_TRY(count_loose(found->shape, self->input, lode_worker_run(self->worker), prime,
                         self->effort, count));
    for (uint32_t id = 0; id < found->keys.count; id++) {
        uint64_t each = 0;
        LODE_TRY(lode_pattern_unpack(lode_table_key(&found->keys, id), &found->merged));
        lode_pattern merged = lode_draft_view(&found->merged);
        LODE_TRY(count_mappings(self, &merged, prime_index, &each));
        *count =
            residue_subtract(*count, residue_multiply(each, found->times.at[id], prime), prime);
    }
    return LODE_OK;
}

static lode_status count_anew(instance_counter *self, const lode_pattern *pattern,
                              uint32_t prime_index, uint64_t *count)
{
    layout shape = {0};
    uint32_t *block = calloc(pattern->vertex_count, sizeof *block);
    mergers found = {.counter = self,
                     .shape = &shape,
                     .block = block,
                     .merged.directed = pattern->directed,
                     .steps = self->effort};
    lode_status status = block ? layout_make(&shape, pattern, self->input, false) : LODE_NO_MEMORY;
    if (status == LODE_OK)
        status = count_by_mergers(&found, pattern, prime_index, count);
    layout_free(&shape);
    free(block);
    lode_draft_free(&found.merged);
    free(found.key.at);
    lode_table_free(&found.keys);
    free(found.times.at);
    return status;
}

#define TOO_HARD UINT64_MAX

/* Patterns come in their normal numbering, so what is too hard does not depend on the caller. */
static lode_status count_once(instance_counter *self, const lode_pattern *pattern,
                              uint32_t prime_index, lode_buffer *key, uint64_t *count)
{
    LODE_TRY(lode_pattern_pack(pattern, NULL, key));
    lode_buffer_add(key, &prime_index, sizeof prime_index);
    LODE_TRY(lode_buffer_status(key));
    uint32_t id = lode_table_find(&self->known, key->at, key->count);
    if (id == LODE_NONE) {
        lode_status status = count_anew(self, pattern, prime_index, count);
        if (status != LODE_OK && status != LODE_DONE)
            return status;
        LODE_TRY(LODE_PUSH(self->known_mappings, status == LODE_OK ? *count : TOO_HARD));
        LODE_TRY(lode_table_add(&self->known, key->at, key->count, &id));
    }
    *count = self->known_mappings.at[id];
    return *count == TOO_HARD ? LODE_DONE : LODE_OK;
}

static lode_status count_mappings(instance_counter *self, const lode_pattern *pattern,
                                  uint32_t prime_index, uint64_t *count)
{
    lode_buffer key = {0};
    lode_status status = count_once(self, pattern, prime_index, &key, count);
    free(key.at);
    return status;
}

/* ---- Symmetries ---- */

typedef struct symmetries {
    lode_draft marked; /* with a label of its own on each vertex that is held in place */
    lode_buffer key, other;
    lode_ids orbits; /* their product is the number of symmetries */
} symmetries;

static lode_status key_with_mark(symmetries *self, lode_worker *worker, uint32_t vertex,
                                 uint32_t mark, lode_buffer *key)
{
    lode_pattern marked = lode_draft_view(&self->marked);
    uint32_t label = self->marked.labels.at[vertex];
    self->marked.labels.at[vertex] = mark;
    key->count = 0;
    lode_status status = lode_normal_key(worker, &marked, key);
    self->marked.labels.at[vertex] = label;
    return status;
}

/* Where can each vertex go while those before it stay? Wherever a mark gives the same pattern. */
static lode_status find_orbits(symmetries *self, lode_worker *worker, const lode_pattern *pattern,
                               uint32_t free_label)
{
    LODE_TRY(lode_draft_copy(&self->marked, pattern));
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        uint32_t orbit = 1;
        self->key.count = 0;
        for (uint32_t other = v + 1; other < pattern->vertex_count; other++) {
            if (pattern->labels[other] != pattern->labels[v])
                continue;
            if (!self->key.count)
                LODE_TRY(key_with_mark(self, worker, v, free_label + v, &self->key));
            LODE_TRY(key_with_mark(self, worker, other, free_label + v, &self->other));
            orbit += self->key.count == self->other.count &&
                     memcmp(self->key.at, self->other.at, self->key.count) == 0;
        }
        self->marked.labels.at[v] = free_label + v;
        LODE_TRY(LODE_PUSH(self->orbits, orbit));
    }
    return LODE_OK;
}

/* ---- Instances ---- */

/* Sets `bits` to the logarithm of a bound on the mappings: each vertex after the first has no more
 * choices than an earlier neighbour can have arcs to it. */
static lode_status bound_mappings(const instance_counter *self, const lode_pattern *pattern,
                                  double *bits)
{
    const summary *all = self->bounds.summary;
    layout shape = {0};
    lode_status status = layout_make(&shape, pattern, self->input, true);
    for (uint32_t v = 0; v < shape.count && status == LODE_OK; v++) {
        const layout_vertex *vertex = &shape.vertices[v];
        const lode_arc *arc = &shape.arcs[vertex->first_arc];
        const arc_type *type =
            summary_type(all, shape.vertices[arc->to].label,
                         lode_kind_reverse(arc->kind, all->directed), vertex->label);
        *bits += log2(v && type ? type->most : all->label_vertices[vertex->label] + 1.0);
    }
    layout_free(&shape);
    return status;
}

static lode_status count_divided(instance_counter *self, const lode_pattern *pattern,
                                 const lode_ids *orbits, lode_buffer *digits)
{
    double bits = 0;
    LODE_TRY(bound_mappings(self, pattern, &bits));
    for (size_t v = 0; v < orbits->count; v++)
        bits -= log2(orbits->at[v]);
    if (bits >= PRIME_BITS * PRIME_COUNT)
        return LODE_DONE;
    uint32_t primes = 1 + (uint32_t)(fmax(bits, 0) / PRIME_BITS);
    uint64_t residues[PRIME_COUNT] = {0};
    for (uint32_t p = 0; p < primes; p++) {
        uint64_t prime = residue_prime(p), divisor = 1;
        for (size_t v = 0; v < orbits->count; v++)
            divisor = residue_multiply(divisor, orbits->at[v], prime);
        LODE_TRY(count_mappings(self, pattern, p, &residues[p]));
        residues[p] = residue_divide(residues[p], divisor, prime);
    }
    residue_print(residues, primes, digits);
    return lode_buffer_status(digits);
}

lode_status count_instances(instance_counter *self, const lode_pattern *pattern,
                            lode_buffer *digits)
{
    if (lode_table_memory(&self->known) > self->budget) {
        lode_table_free(&self->known);
        self->known = (lode_table){0};
        self->known_mappings.count = 0;
    }
    symmetries own = {0};
    lode_status status =
        find_orbits(&own, self->worker, pattern, self->bounds.summary->label_count);
    if (status == LODE_OK)
        status = count_divided(self, pattern, &own.orbits, digits);
    lode_draft_free(&own.marked);
    free(own.key.at);
    free(own.other.at);
    free(own.orbits.at);
    return status;
}

void instance_counter_free(instance_counter *self)
{
    estimator_free(&self->bounds);
    lode_table_free(&self->known);
    free(self->known_mappings.at);
}
