/* Runs experiments from C: how do the frequent patterns grow as the threshold falls?
 *
 *     sizes FILE [section.key=value ...] */
#include <lode/lode.h>

#include <stdio.h>

typedef struct summary {
    unsigned long patterns;
    unsigned most_edges;
} summary;

/* Takes each result in place of a writer. `result` lasts only for this call. */
static lode_status take(void *context, const lode_run *run, const lode_state *result)
{
    (void)run;
    summary *found = context;
    found->patterns++;
    if (result->pattern.edge_count > found->most_edges)
        found->most_edges = result->pattern.edge_count;
    return LODE_OK;
}

static lode_status mine(lode_run *run, const char *threshold, char **arguments)
{
    LODE_TRY(lode_set(run, "run.algorithm", "exact"));
    LODE_TRY(lode_set(run, "mine.min_support", threshold));
    LODE_TRY(lode_set(run, "input.path", *arguments));
    while (*++arguments)
        LODE_TRY(lode_configure(run, *arguments));
    return lode_execute(run);
}

int main(int argc, char **argv)
{
    static const char *const thresholds[] = {"75%", "50%", "25%"};
    if (argc < 2) {
        fputs("usage: sizes FILE [section.key=value ...]\n", stderr);
        return 2;
    }
    lode_status status = LODE_OK;
    for (int i = 0; i < 3 && !lode_is_error(status); i++) {
        summary found = {0};
        /* A run is executed once, so each experiment gets its own. */
        lode_run *run = lode_run_new(&(lode_host){.context = &found, .result = take});
        status = run ? mine(run, thresholds[i], argv + 1) : LODE_NO_MEMORY;
        if (lode_is_error(status))
            fprintf(stderr, "sizes: %s\n", run ? lode_error_message(run, status) : "out of memory");
        else
            printf("%s: %s%lu patterns of up to %u edges\n", thresholds[i],
                   status == LODE_STOPPED ? "at least " : "", found.patterns, found.most_edges);
        lode_run_free(run);
    }
    return lode_is_error(status);
}
