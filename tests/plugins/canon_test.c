/* Holds the canons to each other, and to igraph's VF2. */
#include "../../plugins/kit/vf2.h"
#include "../support/shapes.h"
#include "../support/test.h"

#include <stdlib.h>

enum { CANONS = 4, DFSCODE = 1 };

typedef struct panel {
    lode_run *run;
    const lode_canon *canons[CANONS];
    void *selves[CANONS], *locals[CANONS];
    lode_table keys[CANONS];
    lode_ids place;
    lode_buffer key;
    lode_draft a, b, shuffled;
    lode_rng rng;
} panel;

static void open_panel(panel *p)
{
    static const char *const names[CANONS] = {"refine", "dfscode", "nauty", "bliss"};
    *p = (panel){.run = lode_run_new(NULL), .rng = lode_rng_stream(1, "canon", 0)};
    REQUIRE(p->run);
    REQUIRE_OK(lode_check_settings(p->run));
    for (int i = 0; i < CANONS; i++) {
        const lode_component *base = lode_find(p->run, LODE_CANON, names[i]);
        REQUIRE(base);
        p->canons[i] = (const lode_canon *)base;
        p->selves[i] = calloc(1, base->self_size + 1);
        p->locals[i] = calloc(1, base->local_size);
        REQUIRE(p->selves[i] && p->locals[i]);
        REQUIRE(!base->open || base->open(p->selves[i], p->run) == LODE_OK);
        REQUIRE(!base->open_local || base->open_local(p->locals[i], p->selves[i], NULL) == LODE_OK);
    }
}

static void close_panel(panel *p)
{
    for (int i = 0; i < CANONS; i++) {
        p->canons[i]->base.close_local(p->locals[i]);
        free(p->locals[i]);
        free(p->selves[i]);
        lode_table_free(&p->keys[i]);
    }
    free(p->place.at);
    free(p->key.at);
    lode_draft_free(&p->a);
    lode_draft_free(&p->b);
    lode_draft_free(&p->shuffled);
    lode_run_free(p->run);
}

/* Classes are numbered as they come, so all canons must give the same number. */
static uint32_t class_of(panel *p, const lode_draft *draft)
{
    lode_pattern pattern = lode_draft_view(draft);
    uint32_t ids[CANONS];
    REQUIRE_OK(LODE_RESERVE(p->place, pattern.vertex_count + 1));
    for (int i = 0; i < CANONS; i++) {
        p->key.count = 0;
        REQUIRE_OK(p->canons[i]->order(p->locals[i], &pattern, p->place.at));
        REQUIRE_OK(lode_pattern_pack(&pattern, p->place.at, &p->key));
        REQUIRE_OK(lode_table_add(&p->keys[i], p->key.at, p->key.count, &ids[i]));
        REQUIRE(ids[i] == ids[0]);
    }
    return ids[0];
}

static uint32_t stable_class_of(panel *p, const lode_draft *draft)
{
    lode_pattern pattern = lode_draft_view(draft);
    uint32_t id = class_of(p, draft);
    shape_shuffle(&p->shuffled, &pattern, &p->rng);
    REQUIRE(class_of(p, &p->shuffled) == id);
    return id;
}

static bool agree_with_vf2(panel *p)
{
    lode_pattern a = lode_draft_view(&p->a);
    lode_pattern b = lode_draft_view(&p->b);
    bool same = false;
    REQUIRE_OK(vf2_compare(&a, &b, &same));
    REQUIRE((stable_class_of(p, &p->a) == stable_class_of(p, &p->b)) == same);
    return same;
}

TEST(canon, agree_on_random_patterns)
{
    panel p;
    open_panel(&p);
    int alike = 0;
    for (uint32_t i = 0; i < 3000; i++) {
        uint32_t vertices = i % 10 ? 2 + i % 4 : 6 + i % 7;
        uint32_t edges = (uint32_t)lode_rng_below(&p.rng, i % 11 ? vertices : 5 * vertices);
        shape_recipe recipe = {vertices,         edges,      1 + (i % 7 < 2),
                               1 + (i % 3 == 0), i % 13 < 5, i % 17 > 2};
        shape_random(&p.a, recipe, &p.rng);
        shape_random(&p.b, recipe, &p.rng);
        alike += agree_with_vf2(&p);
    }
    CU_ASSERT(alike > 500 && alike < 2500);
    close_panel(&p);
}

TEST(canon, agree_on_regular_graphs)
{
    panel p;
    open_panel(&p);
    int alike = 0;
    for (uint32_t i = 0; i < 200; i++) {
        shape_regular(&p.a, 6 + i % 5, 2, i % 2, &p.rng);
        shape_regular(&p.b, 6 + i % 5, 2, i % 2, &p.rng);
        alike += agree_with_vf2(&p);
    }
    CU_ASSERT(alike > 20 && alike < 180);
    shape_tori(&p.a, 1, 0);
    shape_tori(&p.b, 0, 1);
    CU_ASSERT_NOT_EQUAL(stable_class_of(&p, &p.a), stable_class_of(&p, &p.b));
    close_panel(&p);
}

TEST(canon, cope_with_symmetry_and_with_nothing)
{
    panel p;
    open_panel(&p);
    stable_class_of(&p, &p.a);
    shape_clique(&p.a, 1);
    stable_class_of(&p, &p.a);
    shape_spider(&p.a, 100, 1);
    stable_class_of(&p, &p.a);
    shape_spider(&p.a, 14, 2);
    stable_class_of(&p, &p.a);
    shape_clique(&p.a, 40);
    stable_class_of(&p, &p.a);
    shape_cube(&p.a, 4);
    stable_class_of(&p, &p.a);
    CU_ASSERT_EQUAL(p.keys[0].count, 6);
    close_panel(&p);
}

/* The minimum code of this pattern is (0,1,X,a,X) (1,2,X,a,Y) (2,0,Y,b,X)
 * (2,3,Y,b,Z) (3,0,Z,c,X) (2,4,Y,d,Z). */
TEST(canon, dfscode_finds_the_minimum_code)
{
    enum { X = 0, Y, Z, A = 0, B, C, D };
    const uint32_t labels[] = {X, Y, X, Z, Z};
    const lode_edge edges[] = {{0, 1, A}, {1, 2, B}, {2, 0, A}, {2, 3, C}, {3, 1, B}, {1, 4, D}};
    const uint32_t wanted[] = {1, 2, 0, 3, 4};
    uint32_t place[5];
    panel p;
    open_panel(&p);
    REQUIRE_OK(p.canons[DFSCODE]->order(p.locals[DFSCODE],
                                        &(lode_pattern){5, 6, labels, edges, false}, place));
    CU_ASSERT(memcmp(place, wanted, sizeof place) == 0);
    close_panel(&p);
}
