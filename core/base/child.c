#include "child.h"
#include "../engine/run.h"

#include <errno.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { FIRST_NAP = 500000, LONGEST_NAP = 50000000 }; /* nanoseconds */

pid_t child_start(void)
{
    pid_t parent = getpid();
    pid_t child = fork();
    if (child == 0 && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent))
        _exit(1);
    return child;
}

lode_status child_await(const lode_run *run, pid_t child, waiter wait, int *ending)
{
    *ending = 0;
    struct timespec nap = {.tv_nsec = FIRST_NAP};
    pid_t ended = 0;
    while ((ended = waitpid(child, ending, WNOHANG)) == 0) {
        if (run->reason >= STOP_INTERRUPT) {
            kill(child, SIGKILL);
            while (waitpid(child, ending, 0) < 0 && errno == EINTR) {
            }
            return LODE_STOPPED;
        }
        if (wait.tick)
            wait.tick(wait.context);
        nanosleep(&nap, NULL);
        nap.tv_nsec += nap.tv_nsec < LONGEST_NAP ? nap.tv_nsec / 8 : 0;
    }
    /* A program that ignores SIGCHLD cannot learn how its child ended. */
    if (ended < 0)
        *ending = W_EXITCODE(1, 0);
    /* Ctrl-C reaches the child too. */
    return *ending && run->reason >= STOP_INTERRUPT ? LODE_STOPPED : LODE_OK;
}
