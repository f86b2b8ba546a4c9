/* A run is a process of its own. Its time and memory are then those of `lode run`, and its crash
 * ends nothing else. */
#include "sweep.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>

#include <unistd.h>

enum { EXIT_NO_PROGRAM = 127 };

/* Between fork() and exec(), where other threads may have held any lock. */
static _Noreturn void become(const char *program, char *const *words, int log)
{
    int nothing = open("/dev/null", O_RDONLY);
    if (nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 && dup2(log, STDOUT_FILENO) >= 0 &&
        dup2(log, STDERR_FILENO) >= 0)
        execv(program, words);
    _exit(EXIT_NO_PROGRAM);
}

lode_status process_run(const sweep *it, lode_run *errors, texts *words, const char *log,
                        waiter wait, int *ending)
{
    /* By its name it shows as lode among the processes, but a build may have removed that. */
    static const char self[] = "/proc/self/exe";
    path_text name;
    const char *program = realpath(self, name.at) ? name.at : self;
    LODE_TRY(LODE_RESERVE(*words, words->count + 1));
    words->at[words->count] = NULL;
    int file = open(log, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0666);
    if (file < 0)
        return lode_fail(errors, LODE_FAILED, "cannot write %s: %s", log, strerror(errno));
    pid_t child = child_start();
    if (child == 0)
        become(program, words->at, file);
    int cause = errno;
    close(file);
    if (child < 0)
        return lode_fail(errors, LODE_FAILED, "cannot start a process: %s", strerror(cause));
    return child_await(it->run, child, wait, ending);
}
