/* One run on the trial, with the subject among its parts. */
#include "check.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

const char *const by_search = "run.sampler=exhaustive";
const char *const by_walk =
    "run.sampler=metropolis metropolis.burn_in=0 metropolis.thin=1 run.max_steps=400";

typedef struct session {
    exam *exam;
    const experiment *plan;
    lode_labeller *labeller;
    lode_ids place;
    lode_buffer key;
    const void *sampler_self;
    lode_status inspected;
} session;

static lode_status collect(void *context, const lode_run *run, const lode_state *state)
{
    session *it = context;
    harvest *crop = it->plan->harvest;
    if (it->plan->verifies)
        LODE_TRY(verify_state(it->exam, run, state));
    if (!crop)
        return LODE_OK;
    result found = {0, state->score, state->support, state->draws};
    it->key.count = 0;
    LODE_TRY(LODE_RESERVE(it->place, state->pattern.vertex_count + 1));
    LODE_TRY(lode_normal_order(it->labeller, &state->pattern, it->place.at));
    LODE_TRY(lode_pattern_pack(&state->pattern, it->place.at, &it->key));
    LODE_TRY(lode_table_add(&crop->keys, it->key.at, it->key.count, &found.key));
    return LODE_PUSH(crop->results, found);
}

void harvest_free(harvest *it)
{
    lode_table_free(&it->keys);
    free(it->results.at);
}

static lode_status inspect(const void *context, lode_worker *worker, const lode_task *task)
{
    (void)context, (void)task;
    session *it = lode_run_host(lode_worker_run(worker))->context;
    it->inspected = it->plan->inspect(it->exam, worker, it->sampler_self, it->plan->context);
    return lode_halted(worker) ? LODE_OK : it->inspected;
}

static lode_status run_probe(void *self, lode_run *run)
{
    ((session *)lode_run_host(run)->context)->sampler_self = self;
    return lode_run_job(run, &(lode_job){.count = 1, .work = inspect});
}

static lode_sampler make_probe(const exam *it, lode_traits way)
{
    lode_sampler probe = {.base = {LODE_IS(lode_sampler, LODE_SAMPLER)}};
    if (it->subject->kind == LODE_SAMPLER)
        probe.base = *it->subject;
    probe.base.size = sizeof probe;
    probe.base.name = "check-plugin";
    probe.base.needs &= ~(LODE_TREE | LODE_LATTICE | LODE_PROPOSALS | LODE_ENDS);
    probe.base.needs |= way;
    probe.base.offers = 0;
    probe.run = run_probe;
    return probe;
}

/* Stands in front of a score, to know the very pattern on which it fails. */
typedef struct watcher {
    exam *exam;
    const lode_score *score;
    instance inner;
} watcher;

static lode_status open_watcher(void *local, const void *self, lode_worker *worker)
{
    (void)self;
    watcher *it = local;
    it->exam = ((session *)lode_run_host(lode_worker_run(worker))->context)->exam;
    it->score = (const lode_score *)it->exam->subject;
    return instance_open(&it->inner, it->exam->subject, worker);
}

static void close_watcher(void *local)
{
    instance_close(&((watcher *)local)->inner);
}

static lode_status watch_evaluate(void *local, lode_state *state)
{
    watcher *it = local;
    note_place(it->exam, "on", &state->pattern);
    LODE_TRY(it->score->evaluate(it->inner.local, state));
    if (state->score >= 0 && isfinite(state->score))
        return LODE_OK;
    return fault(it->exam, "%s scores %g, and a score must be finite and 0 or more",
                 show(it->exam, &state->pattern).text, state->score);
}

static double watch_bound(void *local, const lode_state *state)
{
    watcher *it = local;
    return it->score->bound(it->inner.local, state);
}

static lode_score make_watcher(const lode_component *subject)
{
    bool has_bound = subject->kind == LODE_SCORE && ((const lode_score *)subject)->bound;
    return (lode_score){.base = {LODE_IS(lode_score, LODE_SCORE), .name = "check-plugin",
                                 .needs = subject->needs, .offers = subject->offers,
                                 .local_size = sizeof(watcher), .open_local = open_watcher,
                                 .close_local = close_watcher},
                        .evaluate = watch_evaluate,
                        .bound = has_bound ? watch_bound : NULL};
}

static lode_status set_all(lode_run *run, const char *settings)
{
    char word[100];
    for (int length = 0; settings && sscanf(settings, "%99s%n", word, &length) == 1;
         settings += length)
        LODE_TRY(lode_configure(run, word));
    return LODE_OK;
}

lode_status apply_settings(lode_run *run, char **words)
{
    for (; *words; words++)
        LODE_TRY(lode_configure(run, *words));
    return set_all(run, "output.path= output.record= compare.reference= trace.every=");
}

static lode_status set_number(lode_run *run, const char *key, uint64_t number)
{
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, number);
    return lode_set(run, key, text);
}

static lode_status set_part(lode_run *run, const lode_component *part)
{
    char key[24];
    snprintf(key, sizeof key, "run.%s", lode_kind_name(part->kind));
    return lode_set(run, key, part->name);
}

static lode_status configure(lode_run *run, const exam *it, const experiment *plan)
{
    LODE_TRY(set_all(run, "run.score=support run.queue=all mine.k=5"));
    LODE_TRY(set_all(run, it->trial->settings));
    LODE_TRY(apply_settings(run, it->settings));
    LODE_TRY(set_all(run, plan->settings));
    LODE_TRY(lode_set(run, "run.plugins", it->plugins));
    LODE_TRY(lode_set(run, "run.engine", "local"));
    LODE_TRY(set_number(run, "run.seed", (it->seed + plan->repeat) & INT64_MAX));
    LODE_TRY(set_number(run, "run.threads", plan->threads ? plan->threads : 1));
    LODE_TRY(set_part(run, it->space));
    return set_part(run, it->subject);
}

static lode_status execute(lode_run *run, const exam *it, const experiment *plan)
{
    lode_sampler probe = make_probe(it, plan->way);
    lode_score watching = make_watcher(it->subject);
    bool is_watched = plan->inspect && it->subject->kind == LODE_SCORE;
    const lode_component *added[] = {plan->inspect ? &probe.base : plan->stand_in,
                                     is_watched ? &watching.base : NULL, NULL};
    const lode_plugin plugin = {LODE_ABI_VERSION, sizeof plugin, "check-plugin", "", added};
    LODE_TRY(configure(run, it, plan));
    LODE_TRY(lode_add_plugin(run, &plugin));
    for (const lode_component **each = added; *each; each++)
        LODE_TRY(set_part(run, *each));
    lode_use_data(run, it->data, NULL);
    return lode_execute(run);
}

lode_status experiment_run(exam *it, const experiment *plan)
{
    session own = {it, plan, .labeller = lode_labeller_new()};
    lode_run *run = lode_run_new(&(lode_host){.context = &own, .result = collect});
    note_place(it, "", NULL);
    lode_status status = run && own.labeller ? execute(run, it, plan) : LODE_NO_MEMORY;
    const char *message = run ? lode_error_message(run, status) : "out of memory";
    if (status == LODE_BAD_INPUT)
        unsuited(it, "%s", message);
    else if (lode_is_error(status))
        status = fault(it, "the run failed%s: %s", it->finding->at, message);
    else
        status = own.inspected;
    lode_run_free(run);
    if (own.labeller)
        lode_labeller_free(own.labeller);
    free(own.place.at);
    free(own.key.at);
    return status;
}

lode_status in_both_styles(exam *it, lode_status (*each)(exam *it, const char *style))
{
    lode_status searched = each(it, by_search);
    if (searched != LODE_OK && searched != LODE_BAD_INPUT)
        return searched;
    lode_status walked = each(it, by_walk);
    return walked == LODE_BAD_INPUT ? searched : walked;
}

lode_status instance_open(instance *it, const lode_component *component, lode_worker *worker)
{
    it->component = component;
    it->self = calloc(1, component->self_size + 1);
    if (!it->self)
        return LODE_NO_MEMORY;
    if (component->open)
        LODE_TRY(component->open(it->self, lode_worker_run(worker)));
    it->local = component->local_size ? calloc(1, component->local_size) : it->self;
    if (!it->local)
        return LODE_NO_MEMORY;
    return component->open_local ? component->open_local(it->local, it->self, worker) : LODE_OK;
}

void instance_close(instance *it)
{
    if (it->local && it->local != it->self) {
        if (it->component->close_local)
            it->component->close_local(it->local);
        free(it->local);
    }
    if (it->self && it->component->close)
        it->component->close(it->self);
    free(it->self);
}
