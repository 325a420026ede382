#include "import/scan/encoding.h"

#include "base/bits.h"

typedef struct signature {
    size_t offset, size;
    const char *bytes, *verdict;
} signature;

#define SIGNATURE(offset, bytes, verdict)                                                          \
    {                                                                                              \
        offset, sizeof(bytes) - 1, bytes, verdict                                                  \
    }

static const signature binary_formats[] = {
    SIGNATURE(4, "1AY&SY", "a bzip2 file; pipe it through `bzip2 -dc`"),
    SIGNATURE(4, "\x17rE8P\x90", "a bzip2 file; pipe it through `bzip2 -dc`"),
    SIGNATURE(0,
              "\375"
              "7zXZ",
              "an xz file; pipe it through `xz -dc`"),
    SIGNATURE(0, "\x04\x22\x4D\x18", "an lz4 file; pipe it through `lz4 -dc`"),
    SIGNATURE(0, "7z\xBC\xAF",
              "a 7z archive; pipe the graph's file through `7z e -so ARCHIVE FILE`"),
    SIGNATURE(0, "PK\3\4", "a zip archive; pipe the graph's file through `unzip -p ARCHIVE FILE`"),
    SIGNATURE(257, "ustar\0",
              "a tar archive; pipe the graph's file through `tar -xOf ARCHIVE FILE`"),
    SIGNATURE(257, "ustar  \0",
              "a tar archive; pipe the graph's file through `tar -xOf ARCHIVE FILE`"),
    SIGNATURE(0, "\xD0\xCF\x11\xE0", "an xls workbook; save it as CSV"),
    SIGNATURE(0, "PAR1\x15", "a Parquet file; export it as CSV"),
    SIGNATURE(0, "\x93NUMPY",
              "a NumPy array; say --points if its rows are points, or else write it with savetxt, "
              "or tofile and a raw --format"),
    SIGNATURE(0, "\xFF\xFE\0\0", "UTF-32 text; pipe it through `iconv -f UTF-32 -t UTF-8`"),
    SIGNATURE(0, "\0\0\xFE\xFF", "UTF-32 text; pipe it through `iconv -f UTF-32 -t UTF-8`"),
};

static const char *binary_verdict(sm_sample sample)
{
    if (sample.size >= 4 && memcmp(sample.data, "PK\3\4", 4) == 0 &&
        (memmem(sample.data, sample.size, "xl/workbook", 11) ||
         memmem(sample.data, sample.size, "xl/worksheets", 13)))
        return "an xlsx workbook; save it as CSV, or pipe it from `xlsx2csv WORKBOOK`";
    for (const signature *s = binary_formats; s < binary_formats + SM_COUNT_OF(binary_formats); s++)
        if (sample.size >= s->offset + s->size &&
            memcmp(sample.data + s->offset, s->bytes, s->size) == 0)
            return s->verdict;
    return NULL;
}

/* A NUL after whole lines of text is reported with its line instead. */
static bool starts_as_binary(sm_sample sample)
{
    const char *nul = memchr(sample.data, '\0', sample.size);
    size_t lines = 0;
    for (const char *c = sample.data; nul && c < nul; c++) {
        if ((unsigned char)*c < '\t' || *c == 0x1A)
            return true;
        lines += sm_is_line_end(*c);
    }
    return nul && lines == 0;
}

sm_status sm_prepare_text(sm_text *text, sm_input *input, sm_error *error)
{
    sm_sample sample;
    text->name = input->file.name;
    text->window = input->window;
    text->dialect = (sm_dialect){SM_WHITESPACE, .comments = true};
    SM_TRY(sm_text_sample(text, &sample, error));
    const char *verdict = binary_verdict(sample);
    if (verdict && !sm_sample_is_dump(sample, &text->row))
        return SM_FAIL(error, SM_BAD_DATA, "%s: this is %s", text->name, verdict);
    if (sm_window_starts_with(input->window, "\xFF\xFE", 2) ||
        sm_window_starts_with(input->window, "\xFE\xFF", 2)) {
        SM_TRY(sm_input_decode(input, &sm_utf16, error));
        text->window = input->window;
        SM_TRY(sm_text_sample(text, &sample, error));
    }
    if (sample.size == 0 || (sample.size == 3 && memcmp(sample.data, SM_UTF8_BOM, 3) == 0))
        return SM_FAIL(error, SM_BAD_DATA, "%s: the file is empty", text->name);
    if (starts_as_binary(sample))
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: this is binary data (NUL bytes) with no known magic number: a damaged "
                       "edge file, UTF-16 without a byte-order mark, or raw records, which need "
                       "--format u32u32, u32u32f32, u64u64f64 or i64i64",
                       text->name);
    return SM_OK;
}
