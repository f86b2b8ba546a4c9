/* Changed bytes mostly make a file that is refused at once. Changed words and lines reach further.
 */
#include <lode/base.h>

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed);

typedef struct span {
    size_t start, size;
} span;

static bool is_among(uint8_t byte, const char *separators)
{
    return strchr(separators, byte) != NULL;
}

/* The word or line at `place`, or the next one. */
static span span_at(const uint8_t *bytes, size_t size, size_t place, const char *separators)
{
    while (place < size && is_among(bytes[place], separators))
        place++;
    size_t end = place;
    while (place && !is_among(bytes[place - 1], separators))
        place--;
    while (end < size && !is_among(bytes[end], separators))
        end++;
    return (span){place, end - place};
}

static size_t replace(uint8_t *bytes, size_t size, size_t room, span old, const void *text,
                      size_t length)
{
    uint8_t copy[256];
    if (length > sizeof copy || size - old.size + length > room)
        return size;
    memcpy(copy, text, length);
    memmove(bytes + old.start + length, bytes + old.start + old.size, size - old.start - old.size);
    memcpy(bytes + old.start, copy, length);
    return size - old.size + length;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed)
{
    static const char *const words[] = {
        "",  "0", "1", "2",  "-1",   "9",    "17",  "64", "99", "999", "4294967295", "999999999",
        "#", "%", "*", "\"", "\"\"", "1e99", "0,5", "H",  "\\", "'",   "\xc2\xa0",   "\xe9"};
    static const char between_words[] = " \t\n,;\"<>=[]";
    uint64_t dice = lode_mix(seed);
    unsigned kind = dice % 8;
    if (!size || kind >= 5)
        return LLVMFuzzerMutate(bytes, size, room);
    const char *separators = kind < 3 ? between_words : "\n";
    span here = span_at(bytes, size, (dice >> 8) % size, separators);
    span there = span_at(bytes, size, (dice >> 36) % size, separators);
    if (kind < 2) {
        const char *word = words[(dice >> 36) % (sizeof words / sizeof *words)];
        return replace(bytes, size, room, here, word, strlen(word));
    }
    if (kind == 2)
        return replace(bytes, size, room, here, bytes + there.start, there.size);
    there.size += there.start + there.size < size; /* with its line end */
    if (kind == 3)
        return replace(bytes, size, room, there, "", 0);
    return replace(bytes, size, room, (span){here.start, 0}, bytes + there.start, there.size);
}
