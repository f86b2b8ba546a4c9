#include "judge.h"

#include <math.h>
#include <stdlib.h>

typedef struct part {
    lode_buffer key;
    lode_ids whole; /* by its vertex: the same vertex in the whole pattern */
} part;

struct hearing {
    lode_draft pattern;
    LODE_ARRAY(part) parts; /* `count` have been made, and the first `used` are this pattern's */
    size_t used;
    double ceiling; /* the least estimate of any of them */
};

void judge_free(judge *court)
{
    for (size_t depth = 0; depth < court->hearings.count; depth++) {
        hearing *it = court->hearings.at[depth];
        for (size_t i = 0; i < it->parts.count; i++) {
            free(it->parts.at[i].key.at);
            free(it->parts.at[i].whole.at);
        }
        free(it->parts.at);
        lode_draft_free(&it->pattern);
        free(it);
    }
    free(court->hearings.at);
    free(court->key.at);
    lode_image_counter_free(court->counter);
}

static hearing *hearing_at(judge *court, size_t depth)
{
    if (depth < court->hearings.count)
        return court->hearings.at[depth];
    hearing *it = calloc(1, sizeof *it);
    if (it && LODE_PUSH(court->hearings, it) == LODE_OK)
        return it;
    free(it);
    return NULL;
}

/* The next free part, with its key begun. It counts once the caller has added 1 to `used`. */
static lode_status begin_part(standard by, hearing *it, part **made)
{
    if (it->used == it->parts.count)
        LODE_TRY(LODE_PUSH(it->parts, (part){0}));
    part *own = *made = &it->parts.at[it->used];
    own->key.count = 0;
    lode_buffer_add(&own->key, &by, sizeof by);
    return lode_buffer_status(&own->key);
}

/* Leaves `made` alone if the pattern falls apart without this edge. */
static lode_status add_part_without(judge *court, standard by, hearing *it, uint32_t edge,
                                    part **made)
{
    lode_pattern pattern = lode_draft_view(&it->pattern);
    part *own = NULL;
    bool connected = false;
    LODE_TRY(begin_part(by, it, &own));
    LODE_TRY(lode_normal_part(court->steps->labeller, &pattern, edge, &own->key, &own->whole,
                              &connected));
    if (connected)
        *made = &it->parts.at[it->used++];
    return LODE_OK;
}

static lode_status take_edges_as_parts(judge *court, standard by, hearing *it)
{
    const uint32_t *labels = it->pattern.labels.at;
    for (it->used = 0; it->used < it->pattern.edges.count; it->used++) {
        lode_edge edge = it->pattern.edges.at[it->used];
        lode_edge_type type = {
            .from_label = labels[edge.from], .to_label = labels[edge.to], .label = edge.label};
        part *own = NULL;
        LODE_TRY(begin_part(by, it, &own));
        LODE_TRY(steps_name_edge(court->steps, type, &own->key));
        LODE_TRY(LODE_RESERVE(own->whole, 2));
        own->whole.at[court->steps->place.at[0]] = edge.from;
        own->whole.at[court->steps->place.at[1]] = edge.to;
    }
    return LODE_OK;
}

static lode_status hear(judge *court, standard by, const lode_buffer *key, size_t depth,
                        verdict *outcome);

static bool is_sampled(const judge *court, standard by)
{
    return by.by_score && lode_run_data(lode_worker_run(court->worker))->probability;
}

/* Clears `possible` if a part is infrequent. Which verdicts a walk knows is a matter of chance, so
 * it heeds only exact ones, which the pattern's own would bear out. */
static lode_status hear_parts(judge *court, standard by, hearing *it, size_t depth, bool *possible)
{
    it->used = 0;
    it->ceiling = INFINITY;
    *possible = true;
    size_t edge_count = court->thorough || !is_sampled(court, by) ? it->pattern.edges.count : 0;
    for (uint32_t e = 0; e < edge_count && edge_count > 1 && *possible; e++) {
        part *own = NULL;
        verdict below = {0};
        LODE_TRY(add_part_without(court, by, it, e, &own));
        if (own && court->thorough) {
            LODE_TRY(hear(court, by, &own->key, depth + 1, &below));
            *possible = below.frequent;
            it->ceiling = fmin(it->ceiling, below.support);
        } else if (own && ledger_find(court->book, &own->key, &below)) {
            *possible = below.frequent;
        }
    }
    return LODE_OK;
}

static lode_status ask_score(judge *court, standard by, const hearing *it, verdict *outcome)
{
    const fanta_detail detail = {court->counter, by.threshold, by.enough};
    lode_state state = LODE_BLANK_STATE;
    state.pattern = lode_draft_view(&it->pattern);
    state.support = outcome->support;
    state.support_is = outcome->support_is;
    state.detail = &detail;
    LODE_TRY(lode_evaluate(court->worker, &state));
    bool estimated = state.support_is == LODE_ESTIMATE;
    *outcome = (verdict){state.support, state.low, state.high, state.support_is,
                         (estimated ? state.high : state.support) >= by.threshold};
    /* Estimates from different numbers of worlds can cross by a hair, and a search for the best k
     * relies on their order. */
    if (estimated && it->ceiling < outcome->support) {
        outcome->support = it->ceiling;
        outcome->low = fmin(outcome->low, it->ceiling);
    }
    return LODE_OK;
}

/* Sampling needs only a bound on the backbone's support, which can be far easier than its count.
 * The bound sets how many worlds are drawn, so it must owe nothing to what the ledger happens to
 * hold. Narrowing by single edges is safe: the counter would rule out as much by itself. */
static lode_status count(judge *court, standard by, hearing *it, verdict *outcome)
{
    lode_pattern pattern = lode_draft_view(&it->pattern);
    bool scored = by.by_score && pattern.edge_count;
    bool sampled = scored && is_sampled(court, by);
    if (sampled)
        LODE_TRY(take_edges_as_parts(court, by, it));
    LODE_TRY(lode_image_begin(court->counter, &pattern));
    for (size_t i = 0; i < it->used; i++)
        ledger_narrow(court->book, &it->parts.at[i].key, it->parts.at[i].whole.at, court->counter);
    uint32_t needed = (uint32_t)fmin(ceil(by.threshold), LODE_NONE);
    uint32_t support = 0;
    lode_certainty wanted = sampled ? LODE_AT_MOST : by.enough ? LODE_AT_LEAST : LODE_EXACT;
    LODE_TRY(lode_image_count(court->counter, needed, wanted, &support));
    if (support < needed)
        return LODE_OK;
    *outcome = (verdict){.support = support, .support_is = wanted, .frequent = true};
    return scored ? ask_score(court, by, it, outcome) : LODE_OK;
}

static lode_status hear(judge *court, standard by, const lode_buffer *key, size_t depth,
                        verdict *outcome)
{
    if (ledger_find(court->book, key, outcome))
        return LODE_OK;
    *outcome = (verdict){.support_is = LODE_AT_MOST};
    if (lode_stopping(lode_worker_run(court->worker)))
        return LODE_STOPPED;
    hearing *it = hearing_at(court, depth);
    LODE_TRY(it ? lode_pattern_unpack(key->at + sizeof by, &it->pattern) : LODE_NO_MEMORY);
    bool goes_on = false;
    LODE_TRY(hear_parts(court, by, it, depth, &goes_on));
    if (goes_on)
        LODE_TRY(ledger_claim(court->book, key, outcome, &goes_on));
    if (!goes_on)
        return LODE_OK;
    lode_status status = count(court, by, it, outcome);
    ledger_settle(court->book, key, status == LODE_OK ? outcome : NULL, court->counter);
    return status;
}

lode_status judge_pattern(judge *court, standard by, const void *name, size_t size,
                          verdict *outcome)
{
    court->key.count = 0;
    lode_buffer_add(&court->key, &by, sizeof by);
    lode_buffer_add(&court->key, name, size);
    LODE_TRY(lode_buffer_status(&court->key));
    return hear(court, by, &court->key, 0, outcome);
}
