/* Opens the `summary` space: its settings, what it refuses, and the first phase. */
#include "seus.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { DEFAULT_MAX_EDGES = 6, KNOWLEDGE_BYTES = 64 << 20, STAR_BYTES = 8 << 20 };

const lode_param search_params[] = {
    {"seus.level", LODE_INT, "1", 0, 1,
     .help = "the summary: 0 counts labels and edges, 1 also which edges meet at a vertex"},
    {"seus.count", LODE_BOOL, "on", .help = "count exactly; off stops at candidates and bounds"},
    {"seus.instances", LODE_BOOL, "on", .help = "also count the instances of each result"},
    {"seus.effort", LODE_INT, "1e8", .min = 1,
     .help = "steps for each cyclic part of a count of instances; past them it is a lower bound"},
    {"seus.expand", LODE_CHOICE, "complete", .choices = "complete paper",
     .help = "paper adds outgoing edges only, and never a second like child"},
    {"seus.scm", LODE_NUMBER, NULL, 0, 1,
     .help = "expand a structure only if this share of its score reaches its parent's"},
    {"seus.drop", LODE_PATH, .help = "a result file of structures to leave out"},
    {"seus.save_summary", LODE_PATH, .help = "a file to write the summary to"},
    {"seus.load_summary", LODE_PATH, .help = "a saved summary of this input, to be used again"},
    {0}};

static bool lacks_cap(const lode_run *run)
{
    const lode_goal *goal = lode_run_goal(run);
    return goal->max_edges == LODE_NONE && goal->max_vertices == LODE_NONE;
}

static bool is_chosen(const lode_run *run, const char *key, const lode_component *component)
{
    return strcasecmp(lode_text(run, key), component->name) == 0;
}

uint32_t edge_cap(const lode_run *run)
{
    const lode_goal *goal = lode_run_goal(run);
    if (!lacks_cap(run) || !is_chosen(run, "run.space", &summary_space.base))
        return goal->max_edges;
    return (uint32_t)fmax(DEFAULT_MAX_EDGES, fmax(goal->min_edges, goal->min_vertices - 1.0));
}

static lode_status check_instances(lode_run *run)
{
    if (!lode_bool(run, "seus.count"))
        return lode_refuse(run, "seus.count",
                           "the summary bounds minimum-image support, not instances; set "
                           "mine.measure=mni, or seus.count=on");
    if (lode_run_goal(run)->keep != LODE_KEEP_ALL)
        return lode_refuse(run, "mine.keep",
                           "instances can grow with the structure, so none is closed or maximal by "
                           "them; set mine.measure=mni");
    if (lode_offered(run, LODE_RANKS) && lode_offered(run, LODE_ANTI_MONOTONE))
        return lode_refuse(run, "mine.k",
                           "the score '%s' prunes as if instances could not grow with the "
                           "structure; set run.score=size-support, or mine.measure=mni",
                           lode_text(run, "run.score"));
    lode_note(run, "mine.measure=instances is the paper's method, and may miss structures: the "
                   "summary's estimate is no bound on instances");
    return LODE_OK;
}

static lode_status check_goal(lode_run *run)
{
    const lode_goal *goal = lode_run_goal(run);
    if (goal->measure == LODE_MEASURE_GRAPHS)
        return lode_refuse(run, "mine.measure",
                           "the space 'summary' takes all graphs as one; set mine.measure=mni, or "
                           "count graphs with run.algorithm=exact");
    if (goal->induced)
        return lode_refuse(run, "mine.induced",
                           "the space 'summary' has no induced structures; set mine.induced=off");
    if (lode_run_data(run)->probability)
        return lode_refuse(run, "input.edge_value",
                           "the space 'summary' takes every edge as certain; set "
                           "input.edge_value=none, or use run.algorithm=fanta");
    return goal->measure == LODE_MEASURE_INSTANCES ? check_instances(run) : LODE_OK;
}

static void read_settings(search *self, lode_run *run)
{
    bool counts = lode_bool(run, "seus.count"), ranks = lode_offered(run, LODE_RANKS);
    bool by_support = lode_offered(run, LODE_IS_SUPPORT);
    self->run = run;
    self->goal = lode_run_goal(run);
    self->max_edges = edge_cap(run);
    self->capped_by_default = lacks_cap(run);
    self->by_instances = self->goal->measure == LODE_MEASURE_INSTANCES;
    self->counts_images = counts && !self->by_instances;
    self->shows_instances = counts && lode_bool(run, "seus.instances");
    self->level = !lode_int(run, "seus.level") ? LEVEL_0
                  : self->by_instances         ? LEVEL_1_OUT
                                               : LEVEL_1;
    self->paper_expansion = strcmp(lode_text(run, "seus.expand"), "paper") == 0;
    self->local_test = lode_has(run, "seus.scm");
    self->scm = lode_number(run, "seus.scm");
    /* Ranking and comparing take exact counts. */
    self->enough = self->goal->enough && self->counts_images && by_support && !ranks &&
                   !self->local_test && self->goal->keep != LODE_KEEP_CLOSED;
    if (ranks && by_support)
        self->score_per_support = 1;
    else if (ranks && !self->by_instances && is_chosen(run, "run.score", &size_support_score.base))
        self->score_per_support = largest_size(run);
}

static lode_status summarise(search *self, lode_run *run)
{
    lent loan = lent_to(run);
    self->summary = loan.summary ? loan.summary : &self->own_summary;
    if (!loan.summary) {
        LODE_TRY(summary_obtain(&self->own_summary, run));
        LODE_TRY(read_dropped(run, &self->dropped));
    }
    for (uint32_t id = 0, same = 0; loan.dropped && id < loan.dropped->count; id++)
        LODE_TRY(lode_table_add(&self->dropped, lode_table_key(loan.dropped, id),
                                lode_table_key_size(loan.dropped, id), &same));
    lode_report(run, "seus.summary_labels", self->summary->label_count);
    lode_report(run, "seus.summary_arc_types", (double)self->summary->types.count);
    lode_report(run, "seus.summary_stars", self->summary->stars.count);
    return LODE_OK;
}

static lode_status prepare_counting(search *self, lode_run *run)
{
    estimator bounds = {.summary = self->summary, .level = self->level, .budget = STAR_BYTES};
    lode_status status = fold_data(&self->input, lode_run_data(run), &bounds, lode_threshold(run));
    estimator_free(&bounds);
    if (status == LODE_OK)
        lode_report(run, "seus.counted_vertices", self->input.data->vertex_count);
    return status;
}

lode_status search_open(void *memory, lode_run *run)
{
    search *self = memory;
    LODE_TRY(check_goal(run));
    read_settings(self, run);
    self->known = knowledge_new(lode_cache_budget(run, KNOWLEDGE_BYTES));
    self->told = calloc(1, sizeof *self->told);
    if (!self->known || !self->told)
        return LODE_NO_MEMORY;
    const char *before = lode_phase(run, "summary");
    lode_status status = summarise(self, run);
    if (status == LODE_OK && lode_bool(run, "seus.count")) {
        lode_phase(run, "counting");
        status = prepare_counting(self, run);
    }
    lode_phase(run, before);
    return status;
}

void search_close(void *memory)
{
    search *self = memory;
    knowledge_free(self->known);
    free(self->told);
    summary_free(&self->own_summary);
    folded_free(&self->input);
    lode_table_free(&self->dropped);
}
