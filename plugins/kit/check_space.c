#include "atlas.h"

#include <math.h>
#include <stdlib.h>

enum { PROPOSALS = 6000 };

/* How far two counts may differ by chance, in standard deviations. */
#define DEVIATIONS 5.5

static lode_status judge_neighbours(exam *it, const atlas *map)
{
    for (size_t i = 0; i < map->links.count; i++) {
        atlas_link link = map->links.at[i];
        bool is_up = link.way == LODE_UP;
        if (!atlas_find_link(map, link.to, link.from, is_up ? LODE_DOWN : LODE_UP))
            return fault(it, "a step %s leads from %s to %s, and no step %s leads back",
                         is_up ? "up" : "down", show_spot(it, map, link.from).text,
                         show_spot(it, map, link.to).text, is_up ? "down" : "up");
    }
    return LODE_OK;
}

/* With true ratios, a uniform Metropolis chain moves from x to y as often as from y to x. */
static lode_status judge_flows(exam *it, const atlas *map)
{
    for (size_t i = 0; i < map->links.count; i++) {
        atlas_link link = map->links.at[i];
        const atlas_link *back = atlas_find_link(map, link.to, link.from, link.way);
        double returned = back ? back->flow : 0;
        if (link.flow - returned > DEVIATIONS * sqrt(link.flow + returned))
            return fault(it,
                         "of %d proposals each, a uniform chain accepts %.0f from %s to %s, and "
                         "%.0f the other way; %s",
                         PROPOSALS, link.flow, show_spot(it, map, link.from).text,
                         show_spot(it, map, link.to).text, returned,
                         back ? "the ratio is not q(y, x) / q(x, y)"
                              : "the move cannot be undone, or one state has two names");
    }
    return LODE_OK;
}

static lode_status check_symmetry(exam *it)
{
    return atlas_judge(it, (atlas){.proposals = PROPOSALS},
                       it->subject->offers & LODE_LATTICE ? judge_neighbours : judge_flows);
}

static const char *unless_it_has_moves(const lode_component *space)
{
    return space->offers & (LODE_LATTICE | LODE_PROPOSALS) ? NULL
                                                           : "it is a tree, without neighbourhoods";
}

/* Runs the check for each way that the space itself implements. */
static lode_status in_each_way(exam *it, atlas map, lode_status (*judge)(exam *, const atlas *))
{
    LODE_TRY(atlas_judge(it, map, judge));
    map.way = LODE_TREE;
    bool has_both = it->subject->offers & LODE_TREE && !unless_it_has_moves(it->subject);
    return has_both ? atlas_judge(it, map, judge) : LODE_OK;
}

static lode_status verify_here(exam *it, lode_worker *worker, const void *self, spot *here)
{
    (void)self, (void)here;
    return verify_state(it, lode_worker_run(worker), lode_look(worker));
}

static lode_status check_states(exam *it)
{
    return in_each_way(it, (atlas){.visit = verify_here}, NULL);
}

static lode_status judge_once(exam *it, const atlas *map)
{
    bool *seen = calloc(map->keys.count + (size_t)1, sizeof *seen);
    lode_status status = seen ? LODE_OK : LODE_NO_MEMORY;
    for (uint32_t i = 0; i < map->spots.count && status == LODE_OK; i++) {
        const spot *each = &map->spots.at[i];
        if (seen[each->key] && !each->is_hidden)
            status =
                fault(it, map->way == LODE_TREE ? "the tree holds %s twice" : "%s has two names",
                      show_spot(it, map, i).text);
        seen[each->key] |= !each->is_hidden;
    }
    free(seen);
    return status;
}

static lode_status check_once(exam *it)
{
    if (it->subject->offers & LODE_LATTICE)
        return in_each_way(it, (atlas){0}, judge_once);
    return atlas_judge(it, (atlas){.way = LODE_TREE}, judge_once);
}

static const char *unless_it_has_patterns(const lode_component *space)
{
    return space->offers & (LODE_LATTICE | LODE_TREE) ? NULL : "it offers no lattice or tree";
}

static lode_status expect_within(exam *it, const atlas *map, const atlas *other, const char *how)
{
    for (uint32_t i = 0; i < map->spots.count; i++) {
        uint32_t key = map->spots.at[i].key;
        key = lode_table_find(&other->keys, lode_table_key(&map->keys, key),
                              lode_table_key_size(&map->keys, key));
        bool is_found = !map->spots.at[i].is_drawn;
        for (size_t j = 0; j < other->spots.count && !is_found; j++)
            is_found = other->spots.at[j].key == key && other->spots.at[j].is_drawn;
        if (!is_found)
            return fault(it, "%s is in the %s", show_spot(it, map, i).text, how);
    }
    return LODE_OK;
}

static lode_status judge_against_tree(exam *it, const atlas *lattice)
{
    atlas tree = {.way = LODE_TREE};
    lode_status status = atlas_make(it, &tree);
    if (status == LODE_OK)
        status = expect_within(it, lattice, &tree, "lattice, and not in the tree");
    if (status == LODE_OK)
        status = expect_within(it, &tree, lattice, "tree, and not in the lattice");
    atlas_free(&tree);
    return status;
}

static lode_status check_agreement(exam *it)
{
    if (it->trial->uncertain)
        return unsuited(it, "estimates near the threshold may fall either way");
    return atlas_judge(it, (atlas){0}, judge_against_tree);
}

static const char *unless_it_has_both(const lode_component *space)
{
    return space->offers & LODE_LATTICE && space->offers & LODE_TREE
               ? NULL
               : "it does not write both a lattice and a tree";
}

static lode_status verify_growth(exam *it, lode_worker *worker, const void *self, spot *here)
{
    (void)self, (void)here;
    bool is_maximal = lode_is_maximal(worker);
    uint32_t above = lode_degree(worker, LODE_UP);
    if (lode_halted(worker) || is_maximal == (above == 0))
        return LODE_OK;
    return fault(it, "`can_grow` says %s for %s, which has %u neighbours above",
                 is_maximal ? "no" : "yes", show(it, &lode_look(worker)->pattern).text, above);
}

static lode_status check_growth(exam *it)
{
    return atlas_judge(it, (atlas){.visit = verify_growth}, NULL);
}

static const char *unless_it_tells_growth(const lode_component *space)
{
    if (!((const lode_space *)space)->can_grow)
        return "it has no `can_grow`";
    return space->offers & LODE_LATTICE ? NULL : "it has no lattice to hold `can_grow` to";
}

const check space_checks[] = {{"symmetry", "every move can be undone, and ratios are true",
                               "states", check_symmetry, .exemption = unless_it_has_moves},
                              {"states", "patterns keep to [mine], and have the supports given",
                               "states", .run = check_states},
                              {"once", "no pattern is there twice", "states", check_once,
                               .exemption = unless_it_has_patterns},
                              {"agreement", "the tree and the lattice hold the same patterns",
                               "states", check_agreement, .exemption = unless_it_has_both},
                              {"growth", "`can_grow` agrees with the neighbours", "states",
                               check_growth, .exemption = unless_it_tells_growth},
                              SEED_CHECK,
                              {0}};
