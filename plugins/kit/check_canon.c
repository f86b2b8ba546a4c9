/* Patterns come in order of size, so that the first that fails is a small one. */
#include "check.h"
#include "shapes.h"
#include "vf2.h"

#include <stdlib.h>

enum { PAIRS_OF_EACH_SIZE = 48, MOST_VERTICES = 10, FEWEST_REGULAR = 7 };

typedef struct bench {
    exam *exam;
    instance canon;
    lode_rng rng;
    lode_draft one, other, shuffled;
    lode_buffer keys[2];
} bench;

static lode_status make_key(bench *it, const lode_pattern *pattern, lode_buffer *key)
{
    uint32_t place[MOST_VERTICES];
    memset(place, 0xff, sizeof place);
    note_place(it->exam, "on", pattern);
    LODE_TRY(((const lode_canon *)it->exam->subject)->order(it->canon.local, pattern, place));
    unsigned taken = 0;
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        if (place[v] >= pattern->vertex_count || taken >> place[v] & 1)
            return fault(it->exam, "vertex %u of %s gets no place of its own from 0 to %u", v,
                         show(it->exam, pattern).text, pattern->vertex_count - 1);
        taken |= 1U << place[v];
    }
    key->count = 0;
    return lode_pattern_pack(pattern, place, key);
}

static lode_status compare(bench *it, const lode_draft *first, const lode_draft *second)
{
    lode_pattern one = lode_draft_view(first);
    lode_pattern other = lode_draft_view(second);
    bool same = false;
    LODE_TRY(make_key(it, &one, &it->keys[0]));
    LODE_TRY(make_key(it, &other, &it->keys[1]));
    LODE_TRY(vf2_compare(&one, &other, &same));
    it->exam->finding->cases++;
    if (same == (it->keys[0].count == it->keys[1].count &&
                 memcmp(it->keys[0].at, it->keys[1].at, it->keys[0].count) == 0))
        return LODE_OK;
    return fault(it->exam, "VF2 finds %s and %s %s, and the canon does not",
                 show(it->exam, &one).text, show(it->exam, &other).text,
                 same ? "the same" : "different");
}

static uint32_t up_to(uint32_t wanted, uint32_t labels)
{
    return wanted < labels ? wanted : labels;
}

/* Trees, dense patterns with parallel edges, and regular ones that refinement cannot split. */
static lode_status make_pattern(bench *it, uint32_t vertices, uint32_t turn, lode_draft *draft)
{
    const lode_data *data = it->exam->data;
    if (vertices >= FEWEST_REGULAR && turn % 4 == 3)
        return make_regular(draft, vertices, 2, data->directed, &it->rng);
    shape_recipe recipe = {vertices,
                           turn * vertices / (PAIRS_OF_EACH_SIZE / 2),
                           up_to(1 + turn % 3, data->vertex_label_count),
                           up_to(1 + turn / 3 % 2, data->edge_label_count),
                           data->directed,
                           true};
    return make_random(draft, recipe, &it->rng);
}

static lode_status compare_all(bench *it, lode_worker *worker)
{
    LODE_TRY(instance_open(&it->canon, it->exam->subject, worker));
    for (uint32_t vertices = 1; vertices <= MOST_VERTICES; vertices++) {
        for (uint32_t turn = 0; turn < PAIRS_OF_EACH_SIZE; turn++) {
            LODE_TRY(make_pattern(it, vertices, turn, &it->one));
            LODE_TRY(make_pattern(it, vertices, turn, &it->other));
            lode_pattern one = lode_draft_view(&it->one);
            LODE_TRY(make_shuffled(&it->shuffled, &one, &it->rng));
            LODE_TRY(compare(it, &it->one, &it->shuffled));
            LODE_TRY(compare(it, &it->one, &it->other));
        }
    }
    return LODE_OK;
}

static lode_status inspect(exam *it, lode_worker *worker, const void *self, void *context)
{
    (void)self, (void)context;
    bench own = {it, .rng = lode_rng_stream(it->seed, "canon", 0)};
    lode_status status = compare_all(&own, worker);
    instance_close(&own.canon);
    lode_draft_free(&own.one);
    lode_draft_free(&own.other);
    lode_draft_free(&own.shuffled);
    free(own.keys[0].at);
    free(own.keys[1].at);
    return status;
}

static lode_status check_vf2(exam *it)
{
    if (!it->data->edge_count)
        return unsuited(it, "the input has no edges");
    /* Of the input, only its labels and whether it is directed matter. */
    if (it->finding->cases && !it->trial->directed)
        return LODE_OK;
    return experiment_run(it, &(experiment){.inspect = inspect});
}

const check canon_checks[] = {{"vf2", "two patterns get one key exactly if VF2 finds them the same",
                               "pairs", .run = check_vf2},
                              SEED_CHECK,
                              {0}};
