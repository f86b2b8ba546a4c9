/* What the core makes of the slips that a plugin's author is likely to make. */
#include "../support/experiment.h"

static lode_status count(void *results, const lode_run *run, const lode_state *result)
{
    (void)run, (void)result;
    ++*(int *)results;
    return LODE_OK;
}

/* Walks with this component, which is named "guest", and gives the number of results. */
static int walk_with(const lode_component *guest, lode_status wanted, const char *message)
{
    static const char *const settings[] = {"run.algorithm=fs3", "run.queue=all", "mine.size=2",
                                           "run.max_steps=100", "run.seed=1"};
    const lode_plugin plugin = {LODE_ABI_VERSION, sizeof plugin, "guest", "1",
                                (const lode_component *[]){guest, NULL}};
    small_database database = database_of("abc,01a,12a abc,01a,02a", false);
    lode_data *data = data_of(&database);
    int results = 0;
    lode_run *run = lode_run_new(&(lode_host){.context = &results, .result = count});
    REQUIRE(run);
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        REQUIRE_OK(lode_configure(run, settings[i]));
    REQUIRE_OK(lode_set(run, guest->kind == LODE_SCORE ? "run.score" : "run.sampler", "guest"));
    lode_use_data(run, data, NULL);
    lode_status status = lode_add_plugin(run, &plugin);
    if (status == LODE_OK)
        status = lode_execute(run);
    CU_ASSERT(status == wanted && strstr(lode_error_message(run, status), message));
    lode_run_free(run);
    lode_data_free(data);
    return results;
}

static lode_status evaluate(void *self, lode_state *state)
{
    (void)self;
    state->score = 1;
    return LODE_OK;
}

static lode_score plain_score(void)
{
    return (lode_score){{LODE_IS(lode_score, LODE_SCORE), .name = "guest"}, .evaluate = evaluate};
}

TEST(plugin, a_program_adds_its_own)
{
    lode_score score = plain_score();
    CU_ASSERT(walk_with(&score.base, LODE_OK, "") == 100);
}

static lode_status read_misspelt_key(void *self, lode_run *run)
{
    (void)self;
    lode_number(run, "guest.powre");
    return LODE_OK;
}

TEST(plugin, keys_must_be_declared_and_settable)
{
    lode_score score = plain_score();
    score.base.open = read_misspelt_key;
    CU_ASSERT(walk_with(&score.base, LODE_FAILED, "reads the key 'guest.powre'") == 0);
    score.base.params = (const lode_param[]){{"guest.Power", .type = LODE_NUMBER}, {0}};
    walk_with(&score.base, LODE_BAD_INPUT, "'guest.Power' needs a name like section.key");
}

static void close_nothing(void *local)
{
    (void)local;
}

TEST(plugin, local_slots_need_a_size)
{
    lode_score score = plain_score();
    score.base.close_local = close_nothing;
    walk_with(&score.base, LODE_BAD_INPUT, "must give its local_size");
}

/* Takes every move, and then undoes a proposal whether or not it moved. */
static bool step(const void *context, lode_worker *worker, lode_chain *chain)
{
    (void)context;
    lode_propose(worker, &chain->rng);
    const lode_state *state = lode_look(worker);
    uint32_t labels = lode_halted(worker) ? 0 : state->pattern.labels[0] + state->pattern.labels[1];
    lode_propose(worker, &chain->rng);
    lode_back(worker);
    lode_back(worker);
    state = lode_look(worker);
    return !lode_halted(worker) && labels == state->pattern.labels[0] + state->pattern.labels[1] &&
           lode_draw_here(worker);
}

static lode_status run_steps(void *self, lode_run *run)
{
    (void)self;
    return lode_run_chains(run, &(lode_walk){.step = step});
}

TEST(plugin, going_back_undoes_one_move_at_most)
{
    lode_sampler sampler = {{LODE_IS(lode_sampler, LODE_SAMPLER), .name = "guest"},
                            .run = run_steps};
    walk_with(&sampler.base, LODE_FAILED, "must declare that it needs LODE_PROPOSALS");
    sampler.base.needs = LODE_PROPOSALS;
    CU_ASSERT(walk_with(&sampler.base, LODE_OK, "") == 100);
}
