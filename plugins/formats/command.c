#include "command.h"

#include <strings.h>

static bool is_ini_file(const char *word)
{
    const char *dot = strrchr(word, '.');
    return dot && strcasecmp(dot, ".ini") == 0;
}

lode_status take_arguments(lode_run *run, const lode_command *command, int argc, char **argv,
                           const char **paths, size_t wanted)
{
    size_t count = 0;
    for (int i = 0; i < argc; i++) {
        if (lode_is_setting(argv[i]) || is_ini_file(argv[i]))
            LODE_TRY(lode_configure(run, argv[i]));
        else if (count++ < wanted)
            paths[count - 1] = argv[i];
    }
    if (count == wanted)
        LODE_TRY(lode_set(run, "input.path", paths[0]));
    LODE_TRY(lode_check_settings(run));
    if (count > wanted || count + 1 < wanted || !lode_has(run, "input.path"))
        return lode_fail(run, LODE_BAD_INPUT, "usage: lode %s %s", command->base.name,
                         command->usage);
    if (count < wanted)
        memmove(paths + 1, paths, count * sizeof *paths);
    return LODE_OK;
}
