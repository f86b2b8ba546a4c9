/* A score: the pattern's support, with a bonus for each of its rings. */
#include <lode/lode.h>

typedef struct settings {
    double bonus;
} settings;

static lode_status open_score(void *self, lode_run *run)
{
    ((settings *)self)->bonus = lode_number(run, "my-score.bonus");
    return LODE_OK;
}

/* Threads call this at once, so it only reads `self`. Walks start at the empty pattern. */
static lode_status evaluate(void *self, lode_state *state)
{
    const settings *it = self;
    const lode_pattern *pattern = &state->pattern;
    double rings = pattern->edge_count ? pattern->edge_count + 1 - pattern->vertex_count : 0;
    state->score = state->support * (1 + it->bonus * rings);
    return LODE_OK;
}

static const lode_param params[] = {
    {"my-score.bonus", LODE_NUMBER, "2", .help = "what each ring adds, as a share of the support"},
    {0}};

static const lode_score score = {.base = {LODE_IS(lode_score, LODE_SCORE), .name = "my-score",
                                          .help = "the support, with a bonus for each ring",
                                          .params = params, .needs = LODE_GRAPHS | LODE_SUPPORT,
                                          .self_size = sizeof(settings), .open = open_score},
                                 .evaluate = evaluate};

LODE_PLUGIN("my-score", "1.0", &score.base);
