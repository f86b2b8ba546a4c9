/* The paper's three scores: Baseline, +Share and +Pruning. P[j] is the chance that a world's
 * support is at least j, and the expected support is their sum (Proposition 2). */
#include "embeddings.h"
#include "estimate.h"

#include <math.h>
#include <stdlib.h>

#define USUAL_BUDGET ((size_t)32 << 20)

/* Each checkpoint has twice the x, and so four times the worlds, of the one before. */
enum { CHECKPOINTS = 5 };

typedef LODE_ARRAY(double) chances;

typedef struct variant {
    const accuracy *wanted;
    lode_worker *worker;
    lode_matcher *matcher;
    embeddings list;
    LODE_ARRAY(uint64_t) histogram; /* by support, up to the backbone's */
    uint64_t worlds;
    lode_buffer key; /* the threshold, whether to decide only, and the pattern's normal key */
    lode_rng rng;

    /* +Pruning: upper bounds on P[j] for patterns that it has sampled, each ending with a 0. */
    lode_table known;
    LODE_ARRAY(size_t) known_start;
    chances known_bounds;
    chances ceiling; /* Proposition 3's bound on P[j], for the pattern in hand */
    lode_draft smaller;
    lode_image_counter *counter;
} variant;

static lode_status open_variant(void *local, const void *self, lode_worker *worker)
{
    variant *it = local;
    it->wanted = self;
    it->worker = worker;
    it->matcher = lode_matcher_new(lode_run_data(it->wanted->run), it->wanted->run);
    it->counter = lode_image_counter_new(lode_run_data(it->wanted->run), it->wanted->run);
    return it->matcher && it->counter ? LODE_OK : LODE_NO_MEMORY;
}

static void close_variant(void *local)
{
    variant *it = local;
    lode_matcher_free(it->matcher);
    embeddings_free(&it->list);
    free(it->histogram.at);
    free(it->key.at);
    lode_table_free(&it->known);
    free(it->known_start.at);
    free(it->known_bounds.at);
    free(it->ceiling.at);
    lode_draft_free(&it->smaller);
    lode_image_counter_free(it->counter);
}

/* ---- Sampling ---- */

static lode_status make_key(variant *it, const lode_pattern *pattern, const fanta_detail *detail)
{
    it->key.count = 0;
    lode_buffer_add(&it->key, &detail->threshold, sizeof detail->threshold);
    lode_buffer_add(&it->key, &detail->enough, sizeof detail->enough);
    LODE_TRY(lode_buffer_status(&it->key));
    return lode_normal_key(it->worker, pattern, &it->key);
}

/* The pattern's key must have been made. */
static lode_status begin(variant *it, const lode_pattern *pattern, uint32_t most)
{
    it->rng = lode_rng_stream(lode_run_seed(it->wanted->run), "fanta",
                              lode_hash(it->key.at, it->key.count));
    it->worlds = 0;
    it->histogram.count = (size_t)most + 1;
    LODE_TRY(LODE_RESERVE(it->histogram, it->histogram.count));
    memset(it->histogram.at, 0, it->histogram.count * sizeof *it->histogram.at);
    return embeddings_list(&it->list, it->wanted->run, it->matcher, pattern);
}

/* N = 2 Ms² ln(2 / δ) / (εσ)². */
static double worlds_needed(const variant *it, double threshold, double delta)
{
    double error = accuracy_margin(it->wanted, threshold) / (double)(it->histogram.count - 1);
    return log(2 / delta) / (2 * error * error);
}

static lode_status sample_up_to(variant *it, world_sampler sample, double worlds)
{
    uint64_t total = (uint64_t)fmin(ceil(worlds), 0x1p63);
    uint64_t more = total - it->worlds;
    it->worlds = total;
    return sample(&it->list, it->wanted->run, &it->rng, more, it->histogram.at);
}

static double mean_support(const variant *it)
{
    double sum = 0;
    for (size_t j = 1; j < it->histogram.count; j++)
        sum += (double)j * (double)it->histogram.at[j];
    return sum / (double)it->worlds;
}

static lode_status evaluate_in_full(variant *it, lode_state *state, world_sampler sample)
{
    if (!needs_estimate(it->wanted, state))
        return LODE_OK;
    const fanta_detail *detail = state->detail;
    LODE_TRY(make_key(it, &state->pattern, detail));
    LODE_TRY(begin(it, &state->pattern, (uint32_t)state->support));
    LODE_TRY(sample_up_to(it, sample, worlds_needed(it, detail->threshold, it->wanted->delta)));
    double mean = mean_support(it);
    conclude(it->wanted, (estimate){mean, mean, mean}, state);
    return LODE_OK;
}

static lode_status evaluate_baseline(void *local, lode_state *state)
{
    return evaluate_in_full(local, state, sample_each);
}

static lode_status evaluate_sharing(void *local, lode_state *state)
{
    return evaluate_in_full(local, state, sample_sharing);
}

/* ---- +Pruning ----
 * Half of δ goes to the last checkpoint, a quarter to the earlier ones, and an eighth to each of
 * the two patterns in Lemma 2. Hoeffding's error holds for all P[j] at once (Dvoretzky, Kiefer and
 * Wolfowitz). */

static double error_of_each(const variant *it, double delta)
{
    return sqrt(log(2 / delta) / (2 * (double)it->worlds));
}

static double checkpoint_risk(const variant *it, int checkpoint)
{
    return it->wanted->delta / (checkpoint == CHECKPOINTS ? 2 : 4 * (CHECKPOINTS - 1));
}

/* Algorithm 4. */
static estimate prune_evaluate(const variant *it, double error)
{
    estimate found = {.mean = mean_support(it)};
    uint64_t reached = 0;
    for (size_t j = it->histogram.count - 1; j; j--) {
        reached += it->histogram.at[j];
        double observed = (double)reached / (double)it->worlds;
        found.low += fmax(observed - error, 0);
        found.high += fmin(observed + error, it->ceiling.at[j]);
    }
    return found;
}

/* Whichever checkpoint it stopped at, these bounds fail with a chance of at most δ / 8. */
static lode_status remember_bounds(variant *it)
{
    size_t start = it->known_bounds.count;
    size_t most = it->histogram.count - 1;
    LODE_TRY(LODE_RESERVE(it->known_start, it->known.count + 1));
    LODE_TRY(LODE_RESERVE(it->known_bounds, start + most + 1));
    uint32_t id = 0;
    LODE_TRY(lode_table_add(&it->known, it->key.at, it->key.count, &id));
    it->known_start.at[id] = start;
    it->known_bounds.count += most + 1;
    it->known_bounds.at[start + most] = 0;
    double error = error_of_each(it, it->wanted->delta / (8 * CHECKPOINTS));
    uint64_t reached = 0;
    for (size_t j = most; j; j--) {
        reached += it->histogram.at[j];
        it->known_bounds.at[start + j - 1] = fmin((double)reached / (double)it->worlds + error, 1);
    }
    return LODE_OK;
}

/* Algorithm 3. The ceiling and the key must have been made. */
static lode_status run_checkpoints(variant *it, const lode_pattern *pattern, uint32_t most,
                                   const fanta_detail *detail, estimate *found)
{
    LODE_TRY(begin(it, pattern, most));
    double last = worlds_needed(it, detail->threshold, checkpoint_risk(it, CHECKPOINTS));
    for (int checkpoint = 1; checkpoint <= CHECKPOINTS; checkpoint++) {
        LODE_TRY(sample_up_to(it, sample_sharing, ldexp(last, 2 * (checkpoint - CHECKPOINTS))));
        *found = prune_evaluate(it, error_of_each(it, checkpoint_risk(it, checkpoint)));
        if (is_conclusive(it->wanted, detail, *found))
            break;
    }
    return remember_bounds(it);
}

static bool same_type(const lode_pattern *pattern, lode_edge a, lode_edge b)
{
    const uint32_t *labels = pattern->labels;
    bool along = labels[a.from] == labels[b.from] && labels[a.to] == labels[b.to];
    bool against = labels[a.from] == labels[b.to] && labels[a.to] == labels[b.from];
    return a.label == b.label && (along || (against && !pattern->directed));
}

/* Leaves in `smaller` the pattern without one edge: a distinct one, if any can go. */
static lode_status pick_edge(variant *it, const lode_pattern *pattern, uint32_t *edge,
                             bool *distinct)
{
    bool connected = false;
    *distinct = false;
    for (uint32_t e = 0; e < pattern->edge_count && !*distinct; e++) {
        LODE_TRY(lode_draft_without_edge(&it->smaller, pattern, e, &connected));
        if (!connected)
            continue;
        uint32_t alike = 0;
        for (uint32_t other = 0; other < pattern->edge_count; other++)
            alike += same_type(pattern, pattern->edges[e], pattern->edges[other]);
        *edge = e;
        *distinct = alike == 1;
    }
    return lode_draft_without_edge(&it->smaller, pattern, *edge, &connected);
}

static lode_status evaluate_pruned(variant *it, const lode_pattern *pattern, uint32_t most,
                                   const fanta_detail *detail, estimate *found);

/* Where a pattern's bounds start. One that this worker has not met is sampled as it would have
 * been, so the answer does not depend on who met what. */
static lode_status find_bounds(variant *it, const lode_pattern *pattern, const fanta_detail *detail,
                               size_t *start)
{
    LODE_TRY(make_key(it, pattern, detail));
    uint32_t id = lode_table_find(&it->known, it->key.at, it->key.count);
    if (id != LODE_NONE) {
        *start = it->known_start.at[id];
        return LODE_OK;
    }
    lode_draft normal = {0};
    uint32_t most = 0;
    estimate found;
    lode_status status =
        lode_pattern_unpack(it->key.at + sizeof detail->threshold + sizeof detail->enough, &normal);
    lode_pattern view = lode_draft_view(&normal);
    if (status == LODE_OK)
        status = lode_image_begin(it->counter, &view);
    if (status == LODE_OK)
        status = lode_image_count(it->counter, 0, LODE_EXACT, &most);
    if (status == LODE_OK)
        status = evaluate_pruned(it, &view, most, detail, &found);
    lode_draft_free(&normal);
    *start = it->known_bounds.count - most - 1;
    return status;
}

static void scale_ceiling(variant *it, size_t start, uint32_t most)
{
    const double *bound = it->known_bounds.at + start;
    for (uint32_t j = 1; j <= most; j++) {
        it->ceiling.at[j] *= *bound;
        bound += *bound > 0;
    }
}

/* Lemma 2: P[j] is at most the parent's, times the edge's if the parent has none like it. */
static lode_status evaluate_pruned(variant *it, const lode_pattern *pattern, uint32_t most,
                                   const fanta_detail *detail, estimate *found)
{
    size_t starts[2];
    size_t factors = 0;
    if (pattern->edge_count > 1) {
        uint32_t index = 0;
        bool distinct = false;
        LODE_TRY(pick_edge(it, pattern, &index, &distinct));
        lode_pattern parent = lode_draft_view(&it->smaller);
        LODE_TRY(find_bounds(it, &parent, detail, &starts[factors++]));
        lode_edge edge = pattern->edges[index];
        const uint32_t labels[] = {pattern->labels[edge.from], pattern->labels[edge.to]};
        const lode_pattern alone = {2, 1, labels, &(lode_edge){0, 1, edge.label},
                                    pattern->directed};
        if (distinct)
            LODE_TRY(find_bounds(it, &alone, detail, &starts[factors++]));
    }
    LODE_TRY(LODE_RESERVE(it->ceiling, (size_t)most + 1));
    for (uint32_t j = 0; j <= most; j++)
        it->ceiling.at[j] = 1;
    for (size_t i = 0; i < factors; i++)
        scale_ceiling(it, starts[i], most);
    LODE_TRY(make_key(it, pattern, detail));
    return run_checkpoints(it, pattern, most, detail, found);
}

static lode_status evaluate_pruning(void *local, lode_state *state)
{
    variant *it = local;
    if (!needs_estimate(it->wanted, state))
        return LODE_OK;
    if (it->known_bounds.count * sizeof(double) >
        lode_cache_budget(it->wanted->run, USUAL_BUDGET)) {
        lode_table_clear(&it->known);
        it->known_bounds.count = 0;
    }
    estimate found;
    LODE_TRY(evaluate_pruned(it, &state->pattern, (uint32_t)state->support, state->detail, &found));
    conclude(it->wanted, found, state);
    return LODE_OK;
}

#define VARIANT(name)                                                                  \
    ESTIMATING_SCORE(name), .local_size = sizeof(variant), .open_local = open_variant, \
                            .close_local = close_variant

const lode_score baseline_score = {
    .base = {VARIANT("fanta-baseline"),
             .help = "expected support as the fanta paper's Baseline: every world from scratch"},
    .evaluate = evaluate_baseline,
};

const lode_score sharing_score = {
    .base = {VARIANT("fanta-share"),
             .help = "expected support as the fanta paper's +Share: with the sharing tree"},
    .evaluate = evaluate_sharing,
};

const lode_score pruning_score = {
    .base = {VARIANT("fanta-prune"),
             .help = "expected support as the fanta paper's +Pruning: with checkpoints and bounds"},
    .evaluate = evaluate_pruning,
};
