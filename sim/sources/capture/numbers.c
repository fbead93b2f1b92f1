#include "sim/sources/capture/numbers.h"

#include "bus/measure.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* The number that `count` digits make, when zeros behind them fill them up to `width`, which is at
 * most 16. False if one is no digit. */
PSIM_INLINE bool read_digits(const char *text, size_t count, size_t width, uint64_t *value) {
    uint64_t wrong = 0;
    *value = 0;
    for (size_t half = width > sizeof *value ? 0 : sizeof *value; half < PSIM_DIGITS;
         half += sizeof *value) {
        uint64_t x =
            (psim_word_at(text + width - PSIM_DIGITS + half) ^ UINT64_C(0x3030303030303030)) &
            psim_word_at(psim_last_bytes(width) + half) &
            ~psim_word_at(psim_last_bytes(width - count) + half);
        wrong |= (x | (x + UINT64_C(0x7676767676767676))) & UINT64_C(0x8080808080808080);
        x = x * (10 << 8 | 1) >> 8 & UINT64_C(0x00FF00FF00FF00FF);
        x = x * (100 << 16 | 1) >> 16 & UINT64_C(0x0000FFFF0000FFFF);
        *value = *value * 100000000 + (x * (UINT64_C(10000) << 32 | 1) >> 32);
    }
    return !wrong;
}

/* Adds the `count` digits behind the point. Those beyond the decimals only round. */
PSIM_INLINE bool add_fraction(const char *at, size_t count, size_t decimals, uint64_t *number) {
    const size_t more = count > decimals ? count - decimals : 0;
    uint64_t value = 0;
    if ((more > 0 && !read_digits(at + decimals, more, more, &value)) ||
        !read_digits(at, count - more, decimals, &value))
        return false;
    *number += value + (more > 0 && at[decimals] >= '5');
    return true;
}

static bool is_in_range(const psim_number_form *form, size_t length) {
    return length - form->whole <= form->longest - form->whole;
}

/* For a row of `size` bytes. */
static size_t length_in(const psim_number_form *form, size_t size) {
    return form->trail ? size - form->lead - form->trail : form->whole;
}

static size_t read_singly(const psim_number_form *form, const char *text, const uint16_t *ends,
                          size_t row, size_t count, int64_t before, uint64_t *restrict ticks) {
    const size_t whole = form->whole;
    for (; row < count; row++) {
        const size_t start = row ? (size_t)ends[row - 1] + 1 : 0;
        const size_t length = length_in(form, (size_t)ends[row] + 1 - start);
        const char *at = text + start + form->lead;
        uint64_t number = 0;
        if (!is_in_range(form, length) || !read_digits(at, whole, whole + form->decimals, &number))
            break;
        if (length > whole &&
            (at[whole] != form->point ||
             !add_fraction(at + whole + 1, length - whole - 1, form->decimals, &number)))
            break;
        const int64_t tick = (int64_t)((number ^ form->flip) + form->offset);
        if (tick <= before)
            break;
        ticks[row] = (uint64_t)(before = tick);
    }
    return row;
}

size_t psim_read_numbers_portably(const psim_number_form *form, const char *text,
                                  const uint16_t *ends, size_t count, int64_t before,
                                  uint64_t *ticks) {
    return read_singly(form, text, ends, 0, count, before, ticks);
}

#ifdef __x86_64__
enum { AT_ONCE = 4 };

/* A vector holds 16 bytes from each of two rows. */
typedef struct {
    __m256i zero, most; /* each byte's text for 0, and how far above that it may be */
    __m256i order;      /* puts the digits at the end, without the point */
    size_t window;      /* the bytes up to the last decimal */
    size_t around;      /* a row's size, less its number's length */
} layout;

PSIM_WITH_AVX2 PSIM_INLINE __m256i two_at(const void *low, const void *high) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(_mm_loadu_si128(low)),
                                   _mm_loadu_si128(high), 1);
}

/* A mask of the first `count` bytes, for up to 32. PSIM_DIGITS later is that of the next 16. */
PSIM_INLINE const char *first_bytes(size_t count) {
    static const uint64_t window[8] = {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    return (const char *)window + sizeof window / 2 - count;
}

PSIM_WITH_AVX2 PSIM_INLINE layout layout_of(const psim_number_form *form) {
    const __m256i index = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
    const __m256i whole = _mm256_set1_epi8((char)form->whole);
    const __m256i at_point = _mm256_cmpeq_epi8(index, whole);
    const size_t digits = form->whole + form->decimals;
    const __m256i digit = _mm256_sub_epi8(index, _mm256_set1_epi8((char)(PSIM_DIGITS - digits)));
    /* Without a point, the bytes behind the whole digits are masked, and serve as zeros. */
    const __m256i behind_point =
        form->point ? _mm256_cmpgt_epi8(digit, _mm256_set1_epi8((char)(form->whole - 1)))
                    : _mm256_setzero_si256();
    return (layout){
        _mm256_blendv_epi8(_mm256_set1_epi8('0'), _mm256_set1_epi8(form->point), at_point),
        _mm256_andnot_si256(at_point, _mm256_set1_epi8(9)), _mm256_sub_epi8(digit, behind_point),
        digits + (form->point != 0), form->lead + form->trail};
}

/* Two numbers, and their lengths. */
typedef struct {
    const char *at[2];
    size_t length[2];
} pair;

/* Four groups of four digits from each. */
PSIM_WITH_AVX2 PSIM_INLINE __m256i read_groups(const layout *l, pair p, __m256i *wrong) {
    __m256i x = _mm256_and_si256(_mm256_xor_si256(two_at(p.at[0], p.at[1]), l->zero),
                                 two_at(first_bytes(p.length[0]), first_bytes(p.length[1])));
    *wrong = _mm256_or_si256(*wrong, _mm256_subs_epu8(x, l->most));
    x = _mm256_maddubs_epi16(_mm256_shuffle_epi8(x, l->order), _mm256_set1_epi16(1 << 8 | 10));
    return _mm256_madd_epi16(x, _mm256_set1_epi32(1 << 16 | 100));
}

/* The digits beyond the decimals. */
PSIM_WITH_AVX2 PSIM_INLINE __m256i read_rest(const layout *l, pair p, __m256i *wrong) {
    const size_t skip = l->window;
    const __m256i x = _mm256_and_si256(
        _mm256_xor_si256(two_at(p.at[0] + skip, p.at[1] + skip), _mm256_set1_epi8('0')),
        two_at(first_bytes(p.length[0]) + skip, first_bytes(p.length[1]) + skip));
    *wrong = _mm256_or_si256(*wrong, _mm256_subs_epu8(x, _mm256_set1_epi8(9)));
    return x;
}

PSIM_WITH_AVX2 PSIM_INLINE __m256i read_four(const layout *l, pair even, pair odd, bool rounds,
                                             __m256i *wrong) {
    const __m256i halves = _mm256_madd_epi16(
        _mm256_packs_epi32(read_groups(l, even, wrong), read_groups(l, odd, wrong)),
        _mm256_set1_epi32(1 << 16 | 10000));
    const __m256i numbers = _mm256_add_epi64(
        _mm256_mul_epu32(halves, _mm256_set1_epi64x(100000000)), _mm256_srli_epi64(halves, 32));
    if (!rounds)
        return numbers;
    const __m256i rest = _mm256_unpacklo_epi64(read_rest(l, even, wrong), read_rest(l, odd, wrong));
    const __m256i first = _mm256_and_si256(rest, _mm256_set1_epi64x(0xFF));
    return _mm256_sub_epi64(numbers, _mm256_cmpgt_epi64(first, _mm256_set1_epi64x(4)));
}

/* Rows `row` and `row + 2`, whose numbers have this `length` unless that is 0. */
PSIM_INLINE pair pair_at(const layout *l, const char *numbers, const uint16_t *ends, size_t row,
                         size_t length) {
    return (pair){{numbers + ends[row - 1], numbers + ends[row + 1]},
                  {length ? length : (size_t)ends[row] - ends[row - 1] - l->around,
                   length ? length : (size_t)ends[row + 2] - ends[row + 1] - l->around}};
}

/* Goes on from the second row. All lengths are in range. Returns where it stopped. */
PSIM_WITH_AVX2 PSIM_INLINE size_t read_in_fours(const psim_number_form *form, const layout *l,
                                                const char *text, const uint16_t *ends,
                                                size_t count, size_t length, bool rounds,
                                                uint64_t *restrict ticks) {
    const char *const numbers = text + 1 + form->lead;
    const __m256i flip = _mm256_set1_epi64x((int64_t)form->flip);
    const __m256i offset = _mm256_set1_epi64x((int64_t)form->offset);
    __m256i earlier = _mm256_set1_epi64x((int64_t)ticks[0]);
    size_t row = 1;
    for (; row + AT_ONCE <= count; row += AT_ONCE) {
        __m256i wrong = _mm256_setzero_si256();
        __m256i now = read_four(l, pair_at(l, numbers, ends, row, length),
                                pair_at(l, numbers, ends, row + 1, length), rounds, &wrong);
        now = _mm256_add_epi64(_mm256_xor_si256(now, flip), offset);
        const __m256i turned = _mm256_permute4x64_epi64(now, _MM_SHUFFLE(2, 1, 0, 3));
        const __m256i rises = _mm256_cmpgt_epi64(now, _mm256_blend_epi32(turned, earlier, 3));
        const __m256i right = _mm256_cmpeq_epi8(wrong, _mm256_setzero_si256());
        if (PSIM_UNLIKELY(_mm256_movemask_epi8(_mm256_and_si256(rises, right)) != -1))
            break;
        _mm256_storeu_si256((void *)(ticks + row), now);
        earlier = turned;
    }
    return row;
}

typedef struct {
    size_t least, most;
} range;

/* Of the numbers after the first. */
PSIM_INLINE range lengths_of(const psim_number_form *form, const uint16_t *ends, size_t count) {
    uint16_t least = UINT16_MAX;
    uint16_t most = 0;
    for (size_t row = 1; row < count && form->trail; row++) {
        const uint16_t size = (uint16_t)(ends[row] - ends[row - 1]);
        least = size < least ? size : least;
        most = size > most ? size : most;
    }
    return (range){length_in(form, least), length_in(form, most)};
}

PSIM_WITH_AVX2 static size_t read_with_avx2(const psim_number_form *form, const char *text,
                                            const uint16_t *ends, size_t count, int64_t before,
                                            uint64_t *ticks) {
    if (read_singly(form, text, ends, 0, 1, before, ticks) == 0)
        return 0;
    range lengths = lengths_of(form, ends, count);
    if (!is_in_range(form, lengths.least) || !is_in_range(form, lengths.most)) {
        count = 1;
        while (is_in_range(form, length_in(form, (size_t)ends[count] - ends[count - 1])))
            count++;
        lengths = (range){form->whole, form->longest};
    }
    const layout l = layout_of(form);
    const size_t same = lengths.least == lengths.most ? lengths.most : 0;
    const size_t row = lengths.most > l.window
                           ? read_in_fours(form, &l, text, ends, count, 0, true, ticks)
                       : same ? read_in_fours(form, &l, text, ends, count, same, false, ticks)
                              : read_in_fours(form, &l, text, ends, count, 0, false, ticks);
    return read_singly(form, text, ends, row, count, (int64_t)ticks[row - 1], ticks);
}
#endif

size_t psim_read_numbers(const psim_number_form *form, const char *text, const uint16_t *ends,
                         size_t count, int64_t before, uint64_t *ticks) {
#ifdef __x86_64__
    if (count > AT_ONCE && psim_has_avx2())
        return read_with_avx2(form, text, ends, count, before, ticks);
#endif
    return psim_read_numbers_portably(form, text, ends, count, before, ticks);
}
