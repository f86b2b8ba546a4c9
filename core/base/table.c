/* Open addressing. A slot holds 32 bits of the hash above the key's number plus one, so growing
 * needs no key, and a probe rarely reads a key that differs. */
#include <lode/table.h>

#include <stdlib.h>

static uint64_t fold(uint64_t a, uint64_t b)
{
    __extension__ unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

uint64_t lode_hash(const void *bytes, size_t size)
{
    const uint64_t odd = 0x9e3779b97f4a7c15U;
    const unsigned char *at = bytes;
    uint64_t hash = (size + 1) * odd;
    uint64_t word = 0;
    if (size < 8) {
        for (size_t i = 0; i < size; i++)
            word |= (uint64_t)at[i] << 8 * i;
    } else {
        for (size_t i = 0; i + 8 < size; i += 8) {
            memcpy(&word, at + i, 8);
            hash = fold(hash ^ word, odd);
        }
        memcpy(&word, at + size - 8, 8);
    }
    return lode_mix(hash ^ word);
}

static uint32_t slot_id(uint64_t slot)
{
    return (uint32_t)slot - 1;
}

/* The slot that holds the key, or the empty one where it belongs. */
static uint64_t *probe(const lode_table *table, uint32_t hash, const void *key, size_t size)
{
    for (uint32_t i = hash & table->mask;; i = (i + 1) & table->mask) {
        uint64_t slot = table->slots[i];
        if (!slot || (slot >> 32 == hash && lode_table_key_size(table, slot_id(slot)) == size &&
                      (!size || memcmp(lode_table_key(table, slot_id(slot)), key, size) == 0)))
            return &table->slots[i];
    }
}

static lode_status enlarge(lode_table *table)
{
    if (table->mask == UINT32_MAX)
        return LODE_NO_MEMORY;
    uint32_t mask = table->slots ? table->mask * 2 + 1 : 15;
    uint64_t *slots = calloc((size_t)mask + 1, sizeof *slots);
    if (!slots)
        return LODE_NO_MEMORY;
    for (size_t old = 0; table->slots && old <= table->mask; old++) {
        if (!table->slots[old])
            continue;
        uint32_t i = (uint32_t)(table->slots[old] >> 32) & mask;
        while (slots[i])
            i = (i + 1) & mask;
        slots[i] = table->slots[old];
    }
    free(table->slots);
    table->slots = slots;
    table->mask = mask;
    return LODE_OK;
}

lode_status lode_table_add(lode_table *table, const void *key, size_t size, uint32_t *id)
{
    if (!table->slots || table->count > table->mask / 2)
        LODE_TRY(enlarge(table));
    uint32_t hash = (uint32_t)lode_hash(key, size);
    uint64_t *slot = probe(table, hash, key, size);
    if (!*slot) {
        char *room = lode_buffer_room(&table->bytes, size + 1);
        if (!room)
            return LODE_NO_MEMORY;
        LODE_TRY(LODE_PUSH(table->ends, table->bytes.count + size + 1));
        if (size)
            memcpy(room, key, size);
        room[size] = '\0';
        table->bytes.count += size + 1;
        *slot = (uint64_t)hash << 32 | ++table->count;
    }
    *id = slot_id(*slot);
    return LODE_OK;
}

uint32_t lode_table_find(const lode_table *table, const void *key, size_t size)
{
    if (!table->count)
        return LODE_NONE;
    return slot_id(*probe(table, (uint32_t)lode_hash(key, size), key, size));
}

size_t lode_table_memory(const lode_table *table)
{
    return table->bytes.count + table->count * (sizeof(size_t) + 3 * sizeof *table->slots);
}

void lode_table_clear(lode_table *table)
{
    /* A table that was once large must not make every small use pay for wiping it. */
    if (table->mask > 1024 && table->count < table->mask / 64) {
        free(table->slots);
        table->slots = NULL;
        table->mask = 0;
    } else if (table->count) {
        memset(table->slots, 0, ((size_t)table->mask + 1) * sizeof *table->slots);
    }
    table->count = 0;
    table->ends.count = 0;
    table->bytes.count = 0;
}

void lode_table_free(lode_table *table)
{
    free(table->slots);
    free(table->ends.at);
    free(table->bytes.at);
    *table = (lode_table){0};
}
