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

/* The end that goes with this edge, or LODE_NONE. */
static uint32_t bare_end(const lode_pattern *pattern, uint32_t edge)
{
    const uint32_t ends[] = {pattern->edges[edge].from, pattern->edges[edge].to};
    uint32_t degrees[] = {0, 0};
    for (uint32_t e = 0; e < pattern->edge_count; e++)
        for (int i = 0; i < 2; i++)
            degrees[i] += pattern->edges[e].from == ends[i] || pattern->edges[e].to == ends[i];
    return degrees[0] == 1 ? ends[0] : degrees[1] == 1 ? ends[1] : LODE_NONE;
}

/* Sets `made` to the pattern without this edge, or to NULL if that falls apart. */
static lode_status add_part(judge *court, standard by, hearing *it, uint32_t edge, part **made)
{
    stepper *steps = court->steps;
    lode_pattern pattern = lode_draft_view(&it->pattern);
    bool connected = false;
    *made = NULL;
    LODE_TRY(lode_draft_without_edge(&steps->smaller, &pattern, edge, &connected));
    if (!connected)
        return LODE_OK;
    if (it->used == it->parts.count)
        LODE_TRY(LODE_PUSH(it->parts, (part){0}));
    part *own = *made = &it->parts.at[it->used++];
    lode_pattern smaller = lode_draft_view(&steps->smaller);
    own->key.count = 0;
    lode_buffer_add(&own->key, &by, sizeof by);
    LODE_TRY(steps_name(steps, &smaller, &own->key));
    LODE_TRY(LODE_RESERVE(own->whole, smaller.vertex_count));
    own->whole.count = smaller.vertex_count;
    uint32_t gone = bare_end(&pattern, edge);
    for (uint32_t v = 0; v < smaller.vertex_count; v++)
        own->whole.at[steps->place.at[v]] = v + (v >= gone);
    return lode_buffer_status(&own->key);
}

static lode_status hear(judge *court, standard by, const lode_buffer *key, size_t depth,
                        verdict *outcome);

/* Clears `possible` if a part is infrequent. A walk knows only some of their verdicts, and which
 * depends on chance, so it may heed only those that the pattern's own would bear out. */
static lode_status hear_parts(judge *court, standard by, hearing *it, size_t depth, bool *possible)
{
    it->used = 0;
    it->ceiling = INFINITY;
    *possible = true;
    size_t edge_count = it->pattern.edges.count;
    for (uint32_t e = 0; e < edge_count && edge_count > 1 && *possible; e++) {
        part *own = NULL;
        verdict below = {0};
        LODE_TRY(add_part(court, by, it, e, &own));
        if (own && court->thorough) {
            LODE_TRY(hear(court, by, &own->key, depth + 1, &below));
            *possible = below.frequent;
            it->ceiling = fmin(it->ceiling, below.support);
        } else if (own && ledger_find(court->book, &own->key, &below)) {
            *possible = below.frequent || below.support_is == LODE_ESTIMATE;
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

static lode_status count_backbone(judge *court, standard by, const hearing *it, uint32_t needed,
                                  verdict *outcome)
{
    for (const part *own = it->parts.at; own < it->parts.at + it->used; own++)
        ledger_narrow(court->book, &own->key, &own->whole, it->pattern.labels.at, court->counter);
    uint32_t support = 0;
    LODE_TRY(lode_image_count(court->counter, needed, by.enough, &support));
    if (support >= needed)
        *outcome = (verdict){.support = support,
                             .support_is = by.enough ? LODE_AT_LEAST : LODE_EXACT,
                             .frequent = true};
    return LODE_OK;
}

/* Sampling needs only a bound, which can be far easier than the count. It sets how many worlds are
 * drawn, so it must owe nothing to what the ledger happens to hold. */
static lode_status bound_backbone(judge *court, uint32_t needed, verdict *outcome)
{
    uint32_t bound = 0;
    LODE_TRY(lode_image_bound(court->counter, needed, &bound));
    *outcome = (verdict){.support = bound, .support_is = LODE_AT_MOST, .frequent = bound >= needed};
    return LODE_OK;
}

static lode_status count(judge *court, standard by, const hearing *it, verdict *outcome)
{
    lode_pattern pattern = lode_draft_view(&it->pattern);
    const lode_data *data = lode_run_data(lode_worker_run(court->worker));
    bool scored = by.by_score && pattern.edge_count;
    uint32_t needed = (uint32_t)fmin(ceil(by.threshold), LODE_NONE);
    LODE_TRY(lode_image_begin(court->counter, &pattern));
    LODE_TRY(scored && data->probability ? bound_backbone(court, needed, outcome)
                                         : count_backbone(court, by, it, needed, outcome));
    return scored && outcome->frequent ? ask_score(court, by, it, outcome) : LODE_OK;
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
    lode_pattern pattern = lode_draft_view(&it->pattern);
    ledger_settle(court->book, key, status == LODE_OK ? outcome : NULL, &pattern, court->counter);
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
