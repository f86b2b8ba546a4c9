/* The counter's life, and what it works out from the pattern alone: orbits and links. */
#include "image.h"

#include "../pattern/normal.h"

#include <stdlib.h>

static void sort_by_label(lode_image_counter *counter)
{
    const lode_data *data = counter->data;
    for (uint32_t label = 0, end = 0; label < data->vertex_label_count; label++)
        counter->label_start[label] = end += data->label_frequency[label];
    for (uint32_t v = data->vertex_count; v--;)
        counter->by_label[--counter->label_start[data->vertex_label[v]]] = v;
}

lode_image_counter *lode_image_counter_new(const lode_data *data, const lode_run *run)
{
    lode_image_counter *counter = calloc(1, sizeof *counter);
    if (!counter)
        return NULL;
    counter->data = data;
    counter->run = run;
    counter->widest = LODE_NONE;
    counter->most_few = IMAGE_FEW_VERTICES;
    counter->label_start = calloc((size_t)data->vertex_label_count + 1, sizeof(uint32_t));
    counter->by_label = calloc((size_t)data->vertex_count + 1, sizeof(uint32_t));
    counter->marks = calloc((size_t)data->vertex_count + 1, sizeof(uint32_t));
    counter->labeller = lode_labeller_new();
    if (!counter->label_start || !counter->by_label || !counter->marks || !counter->labeller) {
        lode_image_counter_free(counter);
        return NULL;
    }
    sort_by_label(counter);
    return counter;
}

void image_free_search(lode_image_counter *counter)
{
    void *blocks[] = {counter->orbits.at,          counter->links.at,
                      counter->nodes.at,           counter->rows.at,
                      counter->targets.at,         counter->dying.at,
                      counter->outlook.reached.at, counter->outlook.starts.at,
                      counter->outlook.stamps.at};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
    image_few_free(counter->few);
}

void lode_image_counter_free(lode_image_counter *counter)
{
    if (!counter)
        return;
    void *blocks[] = {counter->label_start, counter->by_label,    counter->marks,
                      counter->labels.at,   counter->orbit_of.at, counter->arc_start.at,
                      counter->arcs.at,     counter->sets.at,     counter->steps.at,
                      counter->ties.at,     counter->scratch.at};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
    image_free_search(counter);
    lode_labeller_free(counter->labeller);
    image_worlds_free(counter->worlds);
    free(counter);
}

void lode_image_weigh(lode_image_counter *counter, const uint32_t *weights)
{
    counter->weights = weights;
}

/* ---- The pattern ---- */

/* Every vertex with the orbit's label starts as a candidate. */
static lode_status add_orbit(lode_image_counter *counter, uint32_t vertex)
{
    uint32_t label = counter->labels.at[vertex];
    size_t words = image_set_words(counter, vertex);
    image_orbit orbit = {.vertex = vertex, .plan = LODE_NONE, .set = counter->sets.count};
    LODE_TRY(LODE_RESERVE(counter->sets, orbit.set + words + 1));
    memset(counter->sets.at + orbit.set, 0xff, words * sizeof *counter->sets.at);
    counter->sets.count += words;
    if (words)
        counter->sets.at[orbit.set + words - 1] >>= -counter->data->label_frequency[label] % 64;
    return LODE_PUSH(counter->orbits, orbit);
}

static lode_status find_orbits(lode_image_counter *counter, const lode_pattern *pattern)
{
    LODE_TRY(LODE_RESERVE(counter->orbit_of, 2 * (size_t)counter->size));
    uint32_t *orbit_of = counter->orbit_of.at;
    LODE_TRY(normal_orbits(counter->labeller, pattern, orbit_of));
    for (uint32_t v = 0; v < counter->size; v++) {
        bool first = orbit_of[v] == v;
        orbit_of[v] = first ? (uint32_t)counter->orbits.count : orbit_of[orbit_of[v]];
        if (first)
            LODE_TRY(add_orbit(counter, v));
    }
    return LODE_OK;
}

uint32_t image_find_link(const lode_image_counter *counter, uint32_t from, uint32_t to,
                         uint32_t kind)
{
    const image_orbit *orbit = &counter->orbits.at[from];
    uint32_t link = orbit->first_link;
    while (link < orbit->end_link &&
           (counter->links.at[link].to != to || counter->links.at[link].kind != kind))
        link++;
    return link;
}

static void add_links(lode_image_counter *counter, uint32_t from)
{
    image_orbit *orbit = &counter->orbits.at[from];
    const uint32_t *start = counter->arc_start.at + orbit->vertex;
    orbit->first_link = orbit->end_link = (uint32_t)counter->links.count;
    for (uint32_t a = start[0]; a < start[1]; a++) {
        image_link wanted = {.from = from,
                             .to = counter->orbit_of.at[counter->arcs.at[a].to],
                             .kind = counter->arcs.at[a].kind};
        uint32_t link = image_find_link(counter, from, wanted.to, wanted.kind);
        if (link == orbit->end_link)
            counter->links.at[orbit->end_link++] = wanted;
        counter->links.at[link].need++;
    }
    counter->links.count = orbit->end_link;
}

static lode_status find_links(lode_image_counter *counter)
{
    LODE_TRY(LODE_RESERVE(counter->links, counter->arc_start.at[counter->size]));
    for (uint32_t orbit = 0; orbit < counter->orbits.count; orbit++)
        add_links(counter, orbit);
    for (size_t i = 0; i < counter->links.count; i++) {
        image_link *link = &counter->links.at[i];
        uint32_t back = lode_kind_reverse(link->kind, counter->data->directed);
        link->reverse = image_find_link(counter, link->to, link->from, back);
    }
    return LODE_OK;
}

lode_status lode_image_begin(lode_image_counter *counter, const lode_pattern *pattern)
{
    counter->size = pattern->vertex_count;
    counter->orbits.count = counter->links.count = counter->sets.count = 0;
    counter->nodes.count = counter->rows.count = counter->targets.count = 0;
    counter->dying.count = counter->steps.count = counter->ties.count = 0;
    counter->worlds_ready = false;
    LODE_TRY(LODE_RESERVE(counter->scratch, 3 * (size_t)counter->size + pattern->edge_count));
    LODE_TRY(LODE_RESERVE(counter->labels, counter->size));
    memcpy(counter->labels.at, pattern->labels, counter->size * sizeof *pattern->labels);
    LODE_TRY(LODE_RESERVE(counter->arc_start, counter->size + (size_t)2));
    LODE_TRY(LODE_RESERVE(counter->arcs, 2 * (size_t)pattern->edge_count));
    adjacency_fill(pattern, pattern->directed, counter->arc_start.at, counter->arcs.at);
    LODE_TRY(find_orbits(counter, pattern));
    return find_links(counter);
}

/* ---- Notes: the number of vertices, then the candidate set of each ---- */

static uint64_t *set_of(const lode_image_counter *counter, uint32_t vertex)
{
    return counter->sets.at + counter->orbits.at[counter->orbit_of.at[vertex]].set;
}

lode_status lode_image_save(const lode_image_counter *counter, lode_buffer *notes)
{
    lode_buffer_add(notes, &counter->size, sizeof counter->size);
    for (uint32_t v = 0; v < counter->size; v++)
        lode_buffer_add(notes, set_of(counter, v), image_set_words(counter, v) * sizeof(uint64_t));
    return lode_buffer_status(notes);
}

/* A vertex has no images that it lacks in a sub-pattern. */
void lode_image_recall(lode_image_counter *counter, const void *notes, const uint32_t *within)
{
    uint32_t size = 0;
    memcpy(&size, notes, sizeof size);
    const char *next = (const char *)notes + sizeof size;
    for (uint32_t v = 0; v < size; v++) {
        uint64_t *own = set_of(counter, within[v]);
        for (size_t i = 0, words = image_set_words(counter, within[v]); i < words; i++) {
            uint64_t word = 0;
            memcpy(&word, next, sizeof word);
            next += sizeof word;
            own[i] &= word;
        }
    }
}
