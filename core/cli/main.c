/* The lode command: picks a subcommand, and turns signals and statuses into what shells expect. */
#include "terminal.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

enum { EXIT_DONE, EXIT_FAILED, EXIT_USAGE, EXIT_CUT_SHORT, EXIT_INTERRUPTED = 130 };

/* A signal handler can be reached only through globals. */
static _Atomic(lode_run *) running;
static atomic_int signals_seen;

/* `timeout` sends its signal twice, so it takes a third to give up on what has been found. */
static void on_signal(int number)
{
    lode_run *run = running;
    if (run && ++signals_seen < 3) {
        lode_interrupt(run);
    } else {
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void handle_signals(void)
{
    struct sigaction action = {.sa_handler = on_signal};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* Both then show as failed writes, which can be answered. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* Ignoring it is inherited, and would lose the exit status of a sweep's runs. */
    signal(SIGCHLD, SIG_DFL);
}

static void print_command(FILE *out, const lode_component *command)
{
    const char *usage = ((const lode_command *)command)->usage;
    fprintf(out, "  lode %s %s\n      %s\n", command->name, usage ? usage : "", command->help);
}

static void print_usage(lode_run *run, FILE *out)
{
    fputs("lode mines frequent subgraphs.\n\n", out);
    const lode_component *command = NULL;
    for (size_t i = 0; (command = lode_component_at(run, LODE_COMMAND, i)); i++)
        print_command(out, command);
    fputs("\nFor example:\n"
          "  lode run run.algorithm=exact input.path=graphs.txt mine.min_support=10%\n",
          out);
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static void print_help(const lode_component *command)
{
    print_command(stdout, command);
    for (const lode_param *key = command->params; key && key->name; key++)
        printf("%s  %-24s %s\n", key == command->params ? "\n" : "", key->name, key->help);
    puts("\n`lode plugins keys` lists every key, with its default.");
}

/* Every command takes "-o FILE" for "output.path=FILE". */
static lode_status call(const lode_command *command, lode_run *run, int argc, char **argv)
{
    lode_buffer output = {0};
    int count = 0;
    for (int i = 0; i < argc; i++) {
        bool is_output = strcmp(argv[i], "-o") == 0;
        if (is_output && (i + 1 == argc || output.count)) {
            free(output.at);
            return lode_fail(run, LODE_BAD_INPUT, "give -o once, with a file's name after it");
        }
        if (is_output)
            lode_buffer_printf(&output, "output.path=%s", argv[++i]);
        argv[count++] = is_output ? output.at : argv[i];
    }
    argv[count] = NULL;
    lode_status status = output.failed ? LODE_NO_MEMORY : command->main(run, count, argv);
    free(output.at);
    return status;
}

static lode_status dispatch(lode_run *run, int argc, char **argv)
{
    if (strcmp(argv[0], "--version") == 0) {
        printf("lode %s (plugin ABI %d)\n", lode_version(), LODE_ABI_VERSION);
        return LODE_OK;
    }
    bool is_help = asks_for_help(argv[0]) || strcmp(argv[0], "help") == 0;
    if (is_help && argc == 1) {
        print_usage(run, stdout);
        return LODE_OK;
    }
    const lode_component *command = NULL;
    LODE_TRY(lode_require(run, LODE_COMMAND, argv[is_help], &command));
    if (is_help || (argc == 2 && asks_for_help(argv[1]))) {
        print_help(command);
        return LODE_OK;
    }
    return call((const lode_command *)command, run, argc - 1, argv + 1);
}

static int exit_status(const lode_run *run, lode_status status)
{
    if (lode_is_error(status))
        fprintf(stderr, "lode: %s\n", lode_error_message(run, status));
    if (lode_interrupted(run) && status != LODE_OK)
        return EXIT_INTERRUPTED;
    if (status == LODE_STOPPED)
        return EXIT_CUT_SHORT;
    return status == LODE_BAD_INPUT ? EXIT_USAGE : lode_is_error(status) ? EXIT_FAILED : EXIT_DONE;
}

int main(int argc, char **argv)
{
    lode_tune_malloc();
    terminal screen = {0};
    lode_host host = terminal_host(&screen);
    lode_run *run = lode_run_new(&host);
    if (!run) {
        fputs("lode: out of memory\n", stderr);
        return EXIT_FAILED;
    }
    running = run;
    handle_signals();
    int code = EXIT_USAGE;
    if (argc < 2)
        print_usage(run, stderr);
    else
        code = exit_status(run, dispatch(run, argc - 1, argv + 1));
    running = NULL;
    lode_run_free(run);
    return code;
}
