/* A plugin's code runs in a child process, so that a crash or a hang is one more finding. */
#include "check.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 50 };

static _Noreturn void be_child(void (*work)(void *context), void *context)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    /* What a plugin prints must not mix with the report. */
    dup2(STDERR_FILENO, STDOUT_FILENO);
    work(context);
    fflush(stdout);
    _exit(0);
}

/* The child holds the only other end of the pipe, which closes as it ends. */
static bool ends_in_time(lode_run *run, int pipe_end)
{
    double seconds = lode_number(run, "check.time_limit");
    for (uint64_t polls = 0; (double)polls * POLL_MILLISECONDS < seconds * 1000; polls++) {
        if (lode_interrupted(run))
            return false;
        if (poll(&(struct pollfd){.fd = pipe_end, .events = POLLIN}, 1, POLL_MILLISECONDS) > 0)
            return true;
    }
    return false;
}

static void judge_end(lode_run *run, finding *it, int status)
{
    if (it->verdict != UNDECIDED)
        return;
    char how[200];
    if (it->hung)
        snprintf(how, sizeof how, "hung (for check.time_limit=%s)",
                 lode_text(run, "check.time_limit"));
    else if (WIFSIGNALED(status))
        snprintf(how, sizeof how, "crashed (%s)", strsignal(WTERMSIG(status)));
    else
        snprintf(how, sizeof how, "ended the process (status %d)", WEXITSTATUS(status));
    it->verdict = FAILED;
    snprintf(it->text, sizeof it->text, "it %s%.*s", how, (int)sizeof it->at - 1, it->at);
}

static lode_status supervise(lode_run *run, finding *shared, void (*work)(void *), void *context)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return lode_fail(run, LODE_FAILED, "cannot start a check: %s", strerror(errno));
    fflush(NULL);
    pid_t child = fork();
    if (child == 0)
        be_child(work, context);
    int cause = errno;
    close(ends[1]);
    bool hung = child > 0 && !ends_in_time(run, ends[0]);
    close(ends[0]);
    if (child < 0)
        return lode_fail(run, LODE_FAILED, "cannot start a check: %s", strerror(cause));
    /* A process that is ending keeps its own status. */
    kill(child, SIGKILL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    shared->hung = hung;
    judge_end(run, shared, status);
    return lode_interrupted(run) ? LODE_STOPPED : LODE_OK;
}

lode_status isolate(lode_run *run, exam *it, void (*work)(void *context), void *context)
{
    finding *own = it->finding;
    finding *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return LODE_NO_MEMORY;
    it->finding = shared;
    lode_status status = supervise(run, shared, work, context);
    *own = *shared;
    own->text[sizeof own->text - 1] = own->input[sizeof own->input - 1] = '\0';
    it->finding = own;
    munmap(shared, sizeof *shared);
    return status;
}
