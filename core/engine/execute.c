/* A run from start to end. */
#include "../crew/crew.h"
#include "../output/record.h"

#include <inttypes.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

/* When results come without their support, this share of a time limit is kept to count it. */
#define COUNTING_SHARE 0.15

static uint32_t available_cores(void)
{
    cpu_set_t cores;
    long count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                                 : sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (uint32_t)count : 1;
}

static lode_status draw_seed(lode_run *run)
{
    uint32_t drawn = 0;
    if (getrandom(&drawn, sizeof drawn, 0) != sizeof drawn)
        drawn = (uint32_t)lode_mix((uint64_t)(seconds_now() * 1e9));
    lode_buffer text = {0};
    lode_buffer_printf(&text, "%" PRIu32, drawn);
    lode_status status = lode_agree(run, &text);
    if (status == LODE_OK)
        status = lode_set_default(run, "run.seed", lode_buffer_text(&text));
    free(text.at);
    run->seed_untold = true;
    return status;
}

static lode_status settle_seed_and_threads(lode_run *run)
{
    run->cores = available_cores();
    run->threads = run->all_threads =
        lode_has(run, "run.threads") ? (uint32_t)lode_int(run, "run.threads") : run->cores;
    LODE_TRY(crew_open(run));
    if (!lode_has(run, "run.seed"))
        LODE_TRY(draw_seed(run));
    run->seed = lode_int(run, "run.seed");
    return LODE_OK;
}

lode_status lode_open_workers(lode_run *run)
{
    if (run->watch.started > 0)
        return lode_fail(run, LODE_FAILED, "a run can open its workers only once");
    run->watch.started = seconds_now();
    LODE_TRY(lode_check_settings(run));
    LODE_TRY(settle_seed_and_threads(run));
    return workers_open(run);
}

lode_status lode_close_workers(lode_run *run, lode_status status)
{
    status = crew_close(run, run->error != LODE_OK ? run->error : status);
    workers_close(run);
    return status;
}

static lode_status prepare(lode_run *run)
{
    LODE_TRY(lode_check_settings(run));
    LODE_TRY(settle_seed_and_threads(run));
    LODE_TRY(watch_start(run));
    registry_take_checksum(run);
    LODE_TRY(results_open(run));
    LODE_TRY(trace_open(run));
    /* They get ready while the input is read. */
    threads_fill(&run->pool, run->threads - 1);
    lode_phase(run, "read");
    LODE_TRY(lode_load_input(run));
    lode_phase(run, "prepare");
    LODE_TRY(plan_run(run));
    if (run->offered & LODE_OCCURRENCES && !(run->offered & LODE_STREAMS))
        lode_reserve_time(run, COUNTING_SHARE);
    for (lode_kind kind = 0; kind <= LODE_CANON; kind++)
        LODE_TRY(part_open(run, kind));
    LODE_TRY(workers_open(run));
    return results_begin(run);
}

lode_status results_finish(lode_run *run)
{
    lode_status status = LODE_OK;
    run->tracer.in_queue = true;
    run->tracer.search_ended = seconds_now() - run->watch.started;
    LODE_TRY(watch_begin_finish(run));
    lode_phase(run, "write");
    if (run->queue->finish && run->reason != STOP_ERROR)
        status = run->queue->finish(run->selves[LODE_QUEUE], run);
    return lode_is_error(status) ? status : results_end(run);
}

static lode_status search(lode_run *run)
{
    const lode_sampler *sampler = (const lode_sampler *)run->parts[LODE_SAMPLER];
    watch_begin_search(run);
    lode_phase(run, "search");
    bool can_fit = run->goal.min_vertices <= run->data->largest_graph;
    lode_status status = can_fit ? sampler->run(run->selves[LODE_SAMPLER], run) : LODE_DONE;
    watch_end_search(run);
    if (lode_is_error(status))
        return status;
    /* A limit that is reached as the work ends has cut nothing short. */
    stop_reason reason = run->reason;
    if (status != LODE_STOPPED && reason >= STOP_STEPS && reason <= STOP_MEMORY &&
        !run->results->is_cut)
        atomic_compare_exchange_strong(&run->reason, &reason, STOP_SATISFIED);

    return results_finish(run);
}

static void tell_of_stop(lode_run *run)
{
    static const char *const causes[] = {
        [STOP_STEPS] = "run.max_steps",     [STOP_TIME] = "run.time_limit",
        [STOP_MEMORY] = "run.memory_limit", [STOP_PATTERNS] = "run.max_patterns",
        [STOP_INTERRUPT] = "an interrupt",  [STOP_ERROR] = NULL};
    stop_reason reason = run->reason;
    bool is_budget = !(run->offered & LODE_ENUMERATES) && reason <= STOP_TIME;
    if (reason == STOP_PIPE)
        return;
    if (causes[reason] && (!is_budget || run->result_count == 0))
        lode_note(run, "%s stopped the run; the %" PRIu64 " results so far are written",
                  causes[reason], (uint64_t)run->result_count);
    else if (run->result_count == 0)
        explain_empty_result(run);
}

lode_status lode_execute(lode_run *run)
{
    if (run->watch.started > 0)
        return lode_fail(run, LODE_FAILED, "a run can be executed only once");
    run->watch.started = seconds_now();
    run->watch.cpu_started = cpu_seconds_now();
    lode_phase(run, "prepare");
    lode_status status = prepare(run);
    bool has_searched = status == LODE_OK;
    if (has_searched)
        status = search(run);
    if (run->error != LODE_OK)
        status = run->error;
    watch_end(run);
    status = crew_close(run, status);
    lode_phase(run, NULL);

    if (has_searched && status == LODE_OK && !run->follows) {
        tell_of_stop(run);
        trace_end(run);
        threads_dismiss(run->pool);
        status = record_make(run);
    } else if (!lode_is_error(status)) {
        lode_note(run, "stopped before the search began; nothing is written");
    }
    status = results_close(run, status);
    workers_close(run);
    for (lode_kind kind = PART_COUNT; kind-- > 0;)
        part_close(run, kind);
    if (status != LODE_OK || run->follows)
        return status;

    stop_reason reason = run->reason;
    bool limited = reason >= STOP_STEPS && reason <= STOP_PATTERNS;
    return run->interrupted || (limited && run->offered & LODE_ENUMERATES) ? LODE_STOPPED : LODE_OK;
}
