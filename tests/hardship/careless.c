/* `lode careless MISTAKE` writes a file rightly while all goes well, and otherwise makes that
 * mistake, for the test of the test. */
#include <lode/lode.h>
#include <lode/sink.h>

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static lode_status write_in_place(lode_run *run, const char *text)
{
    int file = open("result", O_WRONLY | O_CREAT | O_TRUNC, 0666);
    bool is_written = file >= 0 && write(file, text, strlen(text)) == (ssize_t)strlen(text);
    if (file >= 0 && close(file) == 0 && is_written)
        return LODE_OK;
    return lode_fail(run, LODE_FAILED, "No space left");
}

static lode_status careless_main(lode_run *run, int argc, char **argv)
{
    const char *mistake = argc ? argv[0] : "";
    if (strcmp(mistake, "overwrite") == 0)
        return write_in_place(run, mistake);
    lode_sink *sink = NULL;
    LODE_TRY(lode_sink_open(run, "result", &sink));
    lode_buffer text = {0};
    lode_buffer_puts(&text, mistake);
    lode_status status = lode_buffer_status(&text);
    if (text.failed && strcmp(mistake, "crash") == 0)
        raise(SIGABRT);
    if (text.failed && strcmp(mistake, "blame") == 0)
        status = lode_fail(run, LODE_BAD_INPUT, "the input is wrong");
    if (!text.failed || strcmp(mistake, "ignore") == 0)
        status = lode_sink_write(sink, text.at, text.count);
    if (lode_is_error(status) && strcmp(mistake, "stray") == 0)
        return status;
    if (lode_is_error(status) && strcmp(mistake, "leak") == 0)
        lode_buffer_add(&(lode_buffer){0}, "lost", 4);
    free(text.at);
    return lode_sink_close(sink, status);
}

static const lode_command careless = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "careless"}, .main = careless_main};

LODE_PLUGIN("careless", "1", &careless.base);
