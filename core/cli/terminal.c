#include "terminal.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static void erase_line(terminal *it)
{
    if (it->line_shown)
        fputs("\r\033[K", stderr);
    it->line_shown = false;
}

static void show_note(void *context, const char *text)
{
    erase_line(context);
    fprintf(stderr, "lode: %s\n", text);
}

typedef struct short_text {
    char at[32];
} short_text;

static short_text amount(double number)
{
    const char *prefix = " kMGT";
    for (; number >= 999.5 && prefix[1]; prefix++)
        number /= 1000;
    short_text text;
    snprintf(text.at, sizeof text.at, "%.3g%.*s", number, *prefix != ' ', prefix);
    return text;
}

static short_text clock_time(double seconds)
{
    uint64_t whole = seconds < 1e9 ? (uint64_t)(seconds + 0.5) : 1000000000;
    short_text text;
    snprintf(text.at, sizeof text.at, "%" PRIu64 ":%02u", whole / 60, (unsigned)(whole % 60));
    return text;
}

static int columns(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : 80;
}

static void show_progress(void *context, const lode_pace *pace)
{
    terminal *it = context;
    if (!pace) {
        erase_line(it);
        return;
    }
    /* Results on the same screen are progress enough, and must not be overwritten. */
    if (pace->results && isatty(STDOUT_FILENO)) {
        erase_line(it);
        return;
    }
    char counts[128] = "";
    if (pace->steps || pace->results)
        snprintf(counts, sizeof counts, "%s steps, %s/s  %s results  ",
                 amount((double)pace->steps).at, amount((double)pace->steps / pace->seconds).at,
                 amount((double)pace->results).at);
    char line[256];
    snprintf(line, sizeof line, "%s  %s  %s%s left", pace->phase ? pace->phase : "",
             clock_time(pace->seconds).at, counts,
             pace->seconds_left < 0 ? "?" : clock_time(pace->seconds_left).at);
    /* The cursor goes back to the start, so that whatever is written next covers the line. */
    fprintf(stderr, "\r%.*s\033[K\r", columns() - 1, line);
    it->line_shown = true;
}

lode_host terminal_host(terminal *it)
{
    return (lode_host){
        .context = it, .note = show_note, .progress = isatty(STDERR_FILENO) ? show_progress : NULL};
}
