/* The packed form of a state. After the key, each at a multiple of 8, come the fields that
 * `extras` names: the interval, the graphs, and the instances. */
#include "results.h"

#include <stdlib.h>

enum { HAS_INTERVAL = 1, HAS_GRAPHS = 2, HAS_INSTANCES = 4 };

static size_t padded(size_t size)
{
    return (size + 7) / 8 * 8;
}

static void pad(lode_buffer *out)
{
    char *room = lode_buffer_room(out, 8);
    if (room) {
        memset(room, 0, 8);
        out->count = padded(out->count);
    }
}

static uint8_t add_extras(const lode_state *state, lode_buffer *out)
{
    uint8_t extras = 0;
    if (state->support_is == LODE_ESTIMATE) {
        extras |= HAS_INTERVAL;
        lode_buffer_add(out, (double[]){state->low, state->high}, 2 * sizeof(double));
    }
    if (state->graphs) {
        extras |= HAS_GRAPHS;
        lode_buffer_add(out, &state->graph_count, sizeof(uint32_t));
        lode_buffer_add(out, state->graphs, state->graph_count * sizeof(uint32_t));
        pad(out);
    }
    if (state->instances_is != LODE_UNKNOWN) {
        extras |= HAS_INSTANCES;
        lode_buffer_add(out, &(char){(char)state->instances_is}, 1);
        lode_buffer_add(out, state->instances, strlen(state->instances) + 1);
        pad(out);
    }
    return extras;
}

lode_status lode_draw_pack(const lode_state *state, const uint32_t *place, lode_buffer *out)
{
    size_t start = out->count;
    if (!lode_buffer_room(out, sizeof(lode_draw)))
        return LODE_NO_MEMORY;
    out->count += sizeof(lode_draw);
    lode_status status = lode_pattern_pack(&state->pattern, place, out);
    size_t key_size = out->count - start - sizeof(lode_draw);
    pad(out);
    uint8_t extras = add_extras(state, out);
    if (status != LODE_OK || out->failed) {
        out->count = start;
        return LODE_NO_MEMORY;
    }
    lode_draw *draw = (lode_draw *)(out->at + start);
    *draw = (lode_draw){.size = (uint32_t)(out->count - start),
                        .key_size = (uint32_t)key_size,
                        .hash = lode_hash(draw + 1, key_size),
                        .score = state->score,
                        .support = state->support,
                        .draws = state->draws,
                        .found_in = state->found_in,
                        .support_is = (uint8_t)state->support_is,
                        .extras = extras};
    return LODE_OK;
}

lode_draw *lode_draw_copy(const lode_draw *draw)
{
    lode_draw *copy = malloc(draw->size);
    return copy ? memcpy(copy, draw, draw->size) : NULL;
}

void draw_unpack(const lode_draw *draw, lode_state *state)
{
    *state = (lode_state){.score = draw->score,
                          .support = draw->support,
                          .support_is = (lode_certainty)draw->support_is,
                          .found_in = draw->found_in,
                          .draws = draw->draws};
    const char *at = (const char *)lode_draw_key(draw) + padded(draw->key_size);
    if (draw->extras & HAS_INTERVAL) {
        state->low = ((const double *)at)[0];
        state->high = ((const double *)at)[1];
        at += 2 * sizeof(double);
    }
    if (draw->extras & HAS_GRAPHS) {
        state->graph_count = *(const uint32_t *)at;
        state->graphs = (const uint32_t *)at + 1;
        at += padded((state->graph_count + (size_t)1) * sizeof(uint32_t));
    }
    if (draw->extras & HAS_INSTANCES) {
        state->instances_is = (lode_certainty)*at;
        state->instances = at + 1;
    }
}

const char *lode_certainty_name(lode_certainty certainty)
{
    static const char *const names[] = {"unknown", "exact", "at_least", "at_most", "estimate"};
    return names[certainty];
}

const char *lode_measure_name(lode_measure measure)
{
    static const char *const names[] = {"graphs", "mni", "instances"};
    return names[measure];
}
