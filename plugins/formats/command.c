#include "command.h"

lode_status take_paths(lode_run *run, const lode_command *command, int argc, char **argv,
                       const char **paths, size_t wanted)
{
    size_t count = 0;
    LODE_TRY(lode_take_arguments(run, argc, argv, paths, wanted, &count));
    if (wanted == 2 && count < 2 && lode_has(run, "output.path"))
        paths[count++] = lode_text(run, "output.path");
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
