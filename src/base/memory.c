#include "base/memory.h"

#include "base/bits.h"

#include <stdlib.h>
#include <sys/mman.h>

#define HUGE_PAGE (2 * SM_MIB)

static sm_status out_of_memory(size_t size, const char *purpose, sm_error *error)
{
    if (size < SM_MIB)
        return SM_FAIL(error, SM_SYSTEM, "out of memory: %zu bytes needed for %s", size, purpose);
    return SM_FAIL(error, SM_SYSTEM, "out of memory: %zu MiB needed for %s",
                   (size + SM_MIB - 1) / SM_MIB, purpose);
}

void *sm_allocate(size_t size, sm_error *error)
{
    void *memory = calloc(1, size ? size : 1);
    if (!memory)
        out_of_memory(size, "working space", error);
    return memory;
}

char *sm_copy_string(const char *text, sm_error *error)
{
    size_t size = strlen(text) + 1;
    char *copy = sm_allocate(size, error);
    return copy ? memcpy(copy, text, size) : NULL;
}

/* Smaller regions come from malloc, where sanitizers can watch their bounds. */
static bool is_mapped(size_t size)
{
    return size >= HUGE_PAGE;
}

/* Huge pages need an aligned address, which mmap does not promise. */
static void *map_aligned(size_t size)
{
    char *start =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    size_t lead = -(uintptr_t)start % HUGE_PAGE;
    if (lead)
        munmap(start, lead);
    munmap(start + lead + size, HUGE_PAGE - lead);
    madvise(start + lead, size, MADV_HUGEPAGE);
    return start + lead;
}

static bool move_to_mapping(sm_region *region, size_t size)
{
    size = sm_round_up(size, HUGE_PAGE);
    void *data = map_aligned(size);
    if (!data)
        return false;
    if (!is_mapped(region->size)) {
        if (region->size)
            memcpy(data, region->data, region->size);
        free(region->data);
    } else if (mremap(region->data, region->size, size, MREMAP_MAYMOVE | MREMAP_FIXED, data) ==
               MAP_FAILED) {
        munmap(data, size);
        return false;
    }
    *region = (sm_region){data, size};
    return true;
}

/* Needs no more address space than the new size, but may lose the alignment. */
static bool extend_mapping(sm_region *region, size_t size)
{
    size = sm_round_up(size, HUGE_PAGE);
    void *data = mremap(region->data, region->size, size, MREMAP_MAYMOVE);
    if (data != MAP_FAILED)
        *region = (sm_region){data, size};
    return data != MAP_FAILED;
}

static bool resize(sm_region *region, size_t size)
{
    if (is_mapped(size))
        return move_to_mapping(region, size);
    char *data = realloc(region->data, size);
    if (!data)
        return false;
    memset(data + region->size, 0, size - region->size);
    *region = (sm_region){data, size};
    return true;
}

sm_status sm_region_grow(sm_region *region, size_t size, const char *purpose, sm_error *error)
{
    size = sm_max(size, 1);
    if (size <= region->size || resize(region, sm_max(size, region->size + region->size / 4)) ||
        (is_mapped(region->size) && extend_mapping(region, size)))
        return SM_OK;
    out_of_memory(size, purpose, error);
    return SM_SYSTEM;
}

sm_status sm_region_map(sm_region *region, size_t size, const char *purpose, sm_error *error)
{
    void *data = NULL;
    if (is_mapped(size))
        return move_to_mapping(region, size) ? SM_OK : out_of_memory(size, purpose, error);
    if (posix_memalign(&data, 4096, size) != 0)
        return out_of_memory(size, purpose, error);
    *region = (sm_region){data, size};
    return SM_OK;
}

static void touch_page(void *region, size_t page)
{
    *((volatile char *)((const sm_region *)region)->data + page * HUGE_PAGE) = 0;
}

void sm_region_populate(const sm_region *region, sm_team *team)
{
    sm_region copy = *region;
    sm_team_run(team, region->size / HUGE_PAGE, touch_page, &copy);
}

void sm_region_use_small_pages(const sm_region *region)
{
    if (is_mapped(region->size))
        madvise(region->data, region->size, MADV_NOHUGEPAGE);
}

void sm_region_shrink(sm_region *region, size_t size)
{
    size = sm_round_up(sm_max(size, 1), HUGE_PAGE);
    if (size < region->size && munmap((char *)region->data + size, region->size - size) == 0)
        region->size = size;
}

void sm_region_free(sm_region *region)
{
    if (is_mapped(region->size))
        munmap(region->data, region->size);
    else
        free(region->data);
    *region = (sm_region){0};
}
