/* Jobs in a command, which has no space to move in. */
#include "../support/test.h"

#include <lode/lode.h>

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

static lode_status square(const void *context, lode_worker *worker, const lode_task *task)
{
    (void)context, (void)worker;
    lode_buffer_printf(task->reply, "%zu ", task->index * task->index);
    return LODE_OK;
}

static lode_status append(void *context, size_t index, const void *reply, size_t size)
{
    (void)index;
    lode_buffer_add(context, reply, size);
    return lode_buffer_status(context);
}

TEST(job, a_command_runs_one_on_threads)
{
    lode_run *run = lode_run_new(NULL);
    lode_buffer squares = {0};
    lode_job job = {.count = 6, .context = &squares, .work = square, .merge = append};
    CU_ASSERT_EQUAL(lode_set(run, "run.threads", "3"), LODE_OK);
    CU_ASSERT_EQUAL(lode_open_workers(run), LODE_OK);
    CU_ASSERT_TRUE(lode_leads(run));
    CU_ASSERT_EQUAL(lode_close_workers(run, lode_run_job(run, &job)), LODE_OK);
    CU_ASSERT_STRING_EQUAL(lode_buffer_text(&squares), "0 1 4 9 16 25 ");
    free(squares.at);
    lode_run_free(run);
}

static lode_status leave_in_silence(const void *context, lode_worker *worker, const lode_task *task)
{
    (void)context, (void)task;
    lode_interrupt(lode_worker_run(worker));
    return LODE_OK;
}

TEST(job, one_whose_last_task_met_a_stop_is_not_complete)
{
    lode_run *run = lode_run_new(NULL);
    CU_ASSERT_EQUAL(lode_open_workers(run), LODE_OK);
    lode_status status = lode_run_job(run, &(lode_job){.count = 1, .work = leave_in_silence});
    CU_ASSERT_EQUAL(lode_close_workers(run, status), LODE_STOPPED);
    lode_run_free(run);
}

typedef struct tally {
    const lode_run *run;
    size_t failing;
    atomic_int calls[500];
} tally;

static lode_status count_call(void *context, size_t index)
{
    tally *it = context;
    it->calls[index]++;
    return index == it->failing ? LODE_NO_MEMORY : LODE_OK;
}

static lode_status share_from_task(const void *context, lode_worker *worker, const lode_task *task)
{
    (void)worker, (void)task;
    tally *it = (tally *)context;
    return lode_share(it->run, sizeof it->calls / sizeof *it->calls, count_call, it);
}

TEST(job, threads_share_a_loop_also_from_within_tasks)
{
    lode_run *run = lode_run_new(NULL);
    tally all = {.run = run, .failing = SIZE_MAX};
    lode_job job = {.count = 40, .context = &all, .work = share_from_task};
    REQUIRE_OK(lode_set(run, "run.threads", "4"));
    REQUIRE_OK(lode_open_workers(run));
    CU_ASSERT_EQUAL(lode_run_job(run, &job), LODE_OK);
    for (int round = 0; round < 60; round++)
        CU_ASSERT_EQUAL(share_from_task(&all, NULL, NULL), LODE_OK);
    for (size_t i = 0; i < sizeof all.calls / sizeof *all.calls; i++)
        CU_ASSERT_EQUAL(all.calls[i], 100);
    all.failing = 77;
    CU_ASSERT_EQUAL(share_from_task(&all, NULL, NULL), LODE_NO_MEMORY);
    CU_ASSERT_EQUAL(lode_close_workers(run, LODE_OK), LODE_OK);
    lode_run_free(run);
}

enum { GATHERED = 3 };

typedef struct gathering {
    atomic_int arrived;
    cpu_set_t cores[GATHERED];
} gathering;

/* Each task waits for all, so each has a thread of its own. */
static lode_status tell_cores(const void *context, lode_worker *worker, const lode_task *task)
{
    (void)worker;
    gathering *it = (gathering *)context;
    for (it->arrived++; it->arrived < GATHERED;)
        sched_yield();
    return sched_getaffinity(0, sizeof *it->cores, &it->cores[task->index]) ? LODE_FAILED : LODE_OK;
}

TEST(job, every_thread_may_use_the_cores_of_its_maker)
{
    cpu_set_t own;
    gathering all = {0};
    lode_run *run = lode_run_new(NULL);
    REQUIRE(sched_getaffinity(0, sizeof own, &own) == 0);
    REQUIRE_OK(lode_set(run, "run.threads", "3"));
    REQUIRE_OK(lode_open_workers(run));
    lode_job job = {.count = GATHERED, .context = &all, .work = tell_cores};
    CU_ASSERT_EQUAL(lode_close_workers(run, lode_run_job(run, &job)), LODE_OK);
    for (int i = 0; i < GATHERED; i++)
        CU_ASSERT(CPU_EQUAL(&all.cores[i], &own));
    lode_run_free(run);
}
