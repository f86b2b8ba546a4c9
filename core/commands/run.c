#include "../crew/crew.h"
#include "commands.h"

static lode_status run_main(lode_run *run, int argc, char **argv)
{
    if (argc == 0)
        return lode_fail(run, LODE_BAD_INPUT,
                         "lode run needs an INI file or settings, such as run.algorithm=exact "
                         "input.path=graphs.txt mine.min_support=10%%");
    for (int i = 0; i < argc; i++) {
        if (argv[i][0] == '-' && argv[i][1])
            return lode_fail(run, LODE_BAD_INPUT,
                             "lode run takes no option '%s'; write settings as section.key=value, "
                             "which `lode plugins keys` lists",
                             argv[i]);
        LODE_TRY(lode_configure(run, argv[i]));
    }
    run->registry.on_demand = true;
    return lode_execute(run);
}

static const lode_command run_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "run",
             .help = "mine patterns; later settings win, and a run record repeats its run"},
    .usage = "[FILE.ini] [section.key=value ...] [-o FILE]",
    .main = run_main};

static const lode_component *const components[] = {&run_command.base,   &sweep_command.base,
                                                   &match_command.base, &plugins_command.base,
                                                   &local_engine.base,  NULL};

const lode_plugin core_plugin = {LODE_ABI_VERSION, sizeof(lode_plugin), "core", PACKAGE_VERSION,
                                 components};
