#include "atlas.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_STATES = 3000, USUAL_PROPOSALS = 300, STARTS = 8 };

typedef struct survey {
    exam *exam;
    atlas *map;
    lode_worker *worker;
    const void *sampler_self;
    lode_table names; /* by state, unless in a tree */
    lode_buffer name, origin;
    lode_rng rng;
} survey;

/* The run has the cause of a halt, so this status only ends the survey. */
static lode_status going(const survey *it)
{
    if (lode_halted(it->worker))
        return LODE_STOPPED;
    if (it->map->spots.count <= MOST_STATES && it->names.count <= MOST_STATES)
        return LODE_OK;
    return unsuited(it->exam,
                    "the space has over %d states, too many to list; raise mine.min_support, or "
                    "lower the size caps",
                    MOST_STATES);
}

static lode_status record_here(survey *it)
{
    atlas *map = it->map;
    const lode_state *state = lode_look(it->worker);
    LODE_TRY(going(it));
    note_place(it->exam, "at or after", &state->pattern);
    bool is_estimate = state->support_is == LODE_ESTIMATE && state->score == state->support;
    spot here = {.is_hidden = state->hidden,
                 .low = is_estimate ? state->low : state->score,
                 .high = is_estimate ? state->high : state->score};
    it->name.count = 0;
    LODE_TRY(lode_normal_key(it->worker, &state->pattern, &it->name));
    LODE_TRY(lode_table_add(&map->keys, it->name.at, it->name.count, &here.key));
    here.is_drawn = lode_draw_here(it->worker);
    if (map->visit)
        LODE_TRY(map->visit(it->exam, it->worker, it->sampler_self, &here));
    LODE_TRY(LODE_PUSH(map->spots, here));
    return going(it);
}

static lode_status add_link(atlas *map, atlas_link added)
{
    uint32_t id = 0;
    const uint32_t ends[] = {added.from, added.to, added.way};
    LODE_TRY(lode_table_add(&map->ends, ends, sizeof ends, &id));
    if (id == map->links.count)
        return LODE_PUSH(map->links, added);
    map->links.at[id].flow += added.flow;
    return LODE_OK;
}

const atlas_link *atlas_find_link(const atlas *map, uint32_t from, uint32_t to, lode_way way)
{
    const uint32_t ends[] = {from, to, way};
    uint32_t id = lode_table_find(&map->ends, ends, sizeof ends);
    return id == LODE_NONE ? NULL : &map->links.at[id];
}

static lode_status list_subtree(survey *it)
{
    uint32_t parent = (uint32_t)it->map->spots.count;
    LODE_TRY(record_here(it));
    for (uint32_t child = 0; child < lode_degree(it->worker, LODE_CHILD); child++) {
        LODE_TRY(
            add_link(it->map, (atlas_link){parent, (uint32_t)it->map->spots.count, LODE_CHILD, 0}));
        lode_move(it->worker, LODE_CHILD, child);
        LODE_TRY(list_subtree(it));
        lode_back(it->worker);
    }
    return going(it);
}

/* The number of the state where the worker stands. */
static lode_status identify(survey *it, uint32_t *id)
{
    it->name.count = 0;
    lode_save(it->worker, &it->name);
    LODE_TRY(going(it));
    return lode_table_add(&it->names, it->name.at, it->name.count, id);
}

static lode_status go_to(survey *it, uint32_t id)
{
    it->origin.count = 0;
    lode_buffer_add(&it->origin, lode_table_key(&it->names, id),
                    lode_table_key_size(&it->names, id));
    LODE_TRY(lode_buffer_status(&it->origin));
    lode_load(it->worker, it->origin.at, it->origin.count);
    return going(it);
}

static lode_status list_neighbours(survey *it, uint32_t from)
{
    for (lode_way way = LODE_UP; way <= LODE_DOWN; way++) {
        for (uint32_t i = 0, to = 0; i < lode_degree(it->worker, way); i++) {
            lode_move(it->worker, way, i);
            LODE_TRY(identify(it, &to));
            LODE_TRY(add_link(it->map, (atlas_link){from, to, way, 0}));
            lode_back(it->worker);
        }
    }
    return going(it);
}

static lode_status list_proposals(survey *it, uint32_t from)
{
    uint32_t count = it->map->proposals ? it->map->proposals : USUAL_PROPOSALS;
    for (uint32_t i = 0, to = 0; i < count; i++) {
        double ratio = lode_propose(it->worker, &it->rng);
        if (ratio > 0) {
            LODE_TRY(identify(it, &to));
            LODE_TRY(add_link(it->map, (atlas_link){from, to, LODE_CHILD, fmin(ratio, 1)}));
            lode_back(it->worker);
        }
        LODE_TRY(identify(it, &to));
        if (to != from)
            return fault(it->exam, "after %s, the state on %s is another, or has another name",
                         ratio > 0 ? "`propose` and `back`" : "a proposal with the ratio 0",
                         show_spot(it->exam, it->map, from).text);
    }
    return LODE_OK;
}

static lode_status count_parts(survey *it)
{
    const lode_space *space = (const lode_space *)it->exam->space;
    instance own = {0};
    lode_status status = space->parts ? instance_open(&own, &space->base, it->worker) : LODE_OK;
    it->map->parts = space->parts && status == LODE_OK ? space->parts(own.self) : 1;
    instance_close(&own);
    return status;
}

static lode_status list_states(survey *it)
{
    atlas *map = it->map;
    LODE_TRY(count_parts(it));
    for (uint32_t start = 0, id = 0; start < map->parts * STARTS; start++) {
        lode_start(it->worker, start / STARTS, &it->rng);
        if (map->way == LODE_TREE)
            return list_subtree(it);
        LODE_TRY(identify(it, &id));
    }
    for (uint32_t id = 0; id < it->names.count; id++) {
        LODE_TRY(go_to(it, id));
        LODE_TRY(record_here(it));
        LODE_TRY(go_to(it, id));
        LODE_TRY(map->way == LODE_LATTICE ? list_neighbours(it, id) : list_proposals(it, id));
    }
    return LODE_OK;
}

static lode_status inspect(exam *it, lode_worker *worker, const void *sampler_self, void *map)
{
    survey own = {it, map, worker, sampler_self, .rng = lode_rng_stream(it->seed, "survey", 0)};
    lode_status status = list_states(&own);
    lode_table_free(&own.names);
    free(own.name.at);
    free(own.origin.at);
    return status;
}

lode_status atlas_make(exam *it, atlas *map)
{
    lode_traits offers = it->space->offers;
    if (it->subject->kind == LODE_SAMPLER)
        map->way = it->subject->needs & (LODE_TREE | LODE_LATTICE);
    if (!map->way)
        map->way = offers & LODE_LATTICE     ? LODE_LATTICE
                   : offers & LODE_PROPOSALS ? LODE_PROPOSALS
                                             : LODE_TREE;
    /* A queue's floor would keep states from being drawn. */
    return experiment_run(
        it, &(experiment){
                .settings = "run.queue=all", .inspect = inspect, .way = map->way, .context = map});
}

void atlas_free(atlas *map)
{
    lode_table_free(&map->keys);
    lode_table_free(&map->ends);
    free(map->spots.at);
    free(map->links.at);
}

lode_status atlas_judge(exam *it, atlas map, lode_status (*judge)(exam *it, const atlas *map))
{
    lode_status status = atlas_make(it, &map);
    if (status == LODE_OK && judge)
        status = judge(it, &map);
    if (status == LODE_OK)
        it->finding->cases += map.spots.count;
    atlas_free(&map);
    return status;
}

pattern_text show_spot(const exam *it, const atlas *map, uint32_t index)
{
    return show_key(it, &map->keys, map->spots.at[index].key);
}
