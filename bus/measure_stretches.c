/* Measures cycles of two or three edges as they come: eight edges side by side, the earliest in the
 * top lane. */
#include "bus/measure.h"

#if defined(__x86_64__)

#include "bus/avx2.h"

typedef uint32_t narrow __attribute__((vector_size(32)));

bool psim_has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
}

VECTOR_INLINE __m256i load_two(const psim_edge *low, const psim_edge *high) {
    return _mm256_loadu2_m128i((const __m128i_u *)high, (const __m128i_u *)low);
}

VECTOR_INLINE wide all(uint64_t value) {
    return (wide){value, value, value, value};
}

/* Times are cut to 32 bits, so a stretch of edges must be shorter than this, and so must limits. */
#define SPAN (UINT64_C(1) << 30U)
enum { STRETCH = 64 }; /* edges: as many as a word has bits */

typedef struct {
    narrow t, lines;
} eight_edges;

typedef struct {
    narrow period, low, set_up, high, hold, hold_max, fall_to_fall;
} narrow_limits;

/* A bit for each edge of a stretch, the first at the top. */
typedef struct {
    uint64_t clock, data, faults;
} stretch_bits;

VECTOR_INLINE narrow each(uint64_t value) {
    return (narrow)_mm256_set1_epi32((int)(uint32_t)value);
}

VECTOR_INLINE uint64_t top_bits(narrow lanes) {
    return (unsigned)_mm256_movemask_ps((__m256)lanes);
}

VECTOR_INLINE narrow at_top(narrow lines, psim_lines line) {
    return lines << (unsigned)__builtin_clz(line);
}

/* By the top bit of each lane of `test`. */
VECTOR_INLINE narrow choose(narrow test, narrow yes, narrow no) {
    __asm__("" : "+x"(test)); /* or GCC 12 compares it with 0 first */
    return (narrow)_mm256_blendv_ps((__m256)no, (__m256)yes, (__m256)test);
}

/* Adds to `spans` how far each time is from `base`. */
VECTOR_INLINE eight_edges load_eight(const psim_edge *edge, wide base, wide *spans) {
    const __m256i a = load_two(edge + 7, edge + 3), b = load_two(edge + 6, edge + 2);
    const __m256i c = load_two(edge + 5, edge + 1), d = load_two(edge + 4, edge);
    const __m256i t_ab = _mm256_unpacklo_epi64(a, b), t_cd = _mm256_unpacklo_epi64(c, d);
    const __m256i lines_ab = _mm256_unpackhi_epi64(a, b), lines_cd = _mm256_unpackhi_epi64(c, d);
    *spans |= ((wide)t_ab - base) | ((wide)t_cd - base);
    return (eight_edges){
        (narrow)_mm256_shuffle_ps((__m256)t_ab, (__m256)t_cd, _MM_SHUFFLE(2, 0, 2, 0)),
        (narrow)_mm256_shuffle_ps((__m256)lines_ab, (__m256)lines_cd, _MM_SHUFFLE(2, 0, 2, 0))};
}

/* In each lane, what stood one, two and three edges earlier. */
typedef struct {
    narrow one, two, three;
} earlier;

VECTOR_INLINE earlier look_back(narrow now, narrow before) {
    const __m256i between = _mm256_permute2x128_si256((__m256i)now, (__m256i)before, 0x21);
    return (earlier){(narrow)_mm256_alignr_epi8(between, (__m256i)now, 4),
                     (narrow)_mm256_alignr_epi8(between, (__m256i)now, 8),
                     (narrow)_mm256_alignr_epi8(between, (__m256i)now, 12)};
}

/* The clock's levels tell what an edge is. This trusts that they make cycles. */
VECTOR_INLINE narrow margins_of(eight_edges now, eight_edges before, psim_byte_shape shape,
                                const narrow_limits *limit) {
    const earlier t = look_back(now.t, before.t);
    const earlier high =
        look_back(at_top(now.lines, shape.clock), at_top(before.lines, shape.clock));
    const narrow gap = now.t - t.one;
    const narrow as_rise = PSIM_RISE_MARGIN(*limit, now.t, choose(high.two, t.two, t.three),
                                            choose(high.two, t.one, t.two), t.one);
    const narrow as_data = shape.i2c ? (gap - limit->hold) | (limit->hold_max - gap) : gap;
    narrow as_fall = gap - limit->high;
    if (shape.slow)
        as_fall |= now.t - choose(high.three, t.two, t.three) - limit->fall_to_fall;
    return choose(at_top(now.lines, shape.clock), as_rise, choose(high.one, as_fall, as_data));
}

/* `count` edges, a multiple of eight. False if they span too long a time or, on I2C, if another
 * line moves. */
VECTOR_INLINE bool measure_stretch(const psim_edge *edge, size_t count, psim_time base,
                                   psim_byte_shape shape, const narrow_limits *limit,
                                   eight_edges *before, stretch_bits *out) {
    const psim_lines moving = shape.clock | shape.data;
    const narrow others = each(before->lines[0] & ~moving);
    stretch_bits bits = {0};
    wide spans = {0};
    narrow strays = {0};
    for (const psim_edge *end = edge + count; edge < end; edge += 8) {
        prefetch(edge, 8);
        const eight_edges now = load_eight(edge, all(base), &spans);
        narrow margins = margins_of(now, *before, shape, limit);
        /* On the serial bus another line ends every frame. On I2C that is too rare to look for. */
        if (shape.i2c)
            strays |= now.lines ^ others;
        else
            margins |= (narrow)((now.lines & ~moving) != others);
        bits.faults = bits.faults << 8U | top_bits(margins);
        bits.clock = bits.clock << 8U | top_bits(at_top(now.lines, shape.clock));
        bits.data = bits.data << 8U | top_bits(at_top(now.lines, shape.data));
        *before = now;
    }
    const size_t missing = STRETCH - count;
    *out = (stretch_bits){bits.clock << missing, bits.data << missing, bits.faults << missing};
    const __m256i odd = (__m256i)(spans & ~(SPAN - 1)) | (__m256i)(strays & ~moving);
    return _mm256_testz_si256(odd, odd);
}

/* Each edge's bit as it was `by` edges earlier. */
PSIM_INLINE uint64_t delayed(uint64_t now, uint64_t before, unsigned by) {
    return now >> by | before << (STRETCH - by);
}

/* The edges that do not fit into cycles. */
PSIM_INLINE uint64_t out_of_order(stretch_bits now, stretch_bits before, psim_byte_shape shape,
                                  bool needs_hold) {
    const uint64_t was_high = delayed(now.clock, before.clock, 1);
    const uint64_t changed = now.data ^ delayed(now.data, before.data, 1);
    const uint64_t own_edge = ~now.clock & ~was_high;
    /* The serial bus may have two edges of the data in a cycle. margins_of() then takes the period
     * and the low phase for shorter than they are. */
    const uint64_t fell_lately =
        delayed(now.clock, before.clock, 2) | (shape.i2c ? 0 : delayed(now.clock, before.clock, 3));
    uint64_t wrong = (now.clock & (was_high | changed)) | (own_edge & ~fell_lately);
    /* Two changes of SDA in one low phase might be a spike. */
    if (shape.i2c)
        wrong |= own_edge & (delayed(now.data, before.data, 1) ^ delayed(now.data, before.data, 2));
    return wrong | (needs_hold ? was_high & changed : 0);
}

/* The bits that were clocked since the latest whole byte. */
typedef struct {
    uint64_t bits;
    unsigned count;
} shifter;

/* A stretch ends four bytes at most. All four are written, to spare a branch that the data would
 * decide. Returns how many there were; `refused` tells whether one had a wrong ninth bit. */
VECTOR_INLINE size_t shift_in(psim_measuring *m, size_t count, psim_byte_shape shape, shifter *in,
                              stretch_bits now, size_t offset, bool *refused) {
    const unsigned rises = (unsigned)__builtin_popcountll(now.clock);
    in->bits = in->bits << rises | _pext_u64(now.data, now.clock);
    in->count += rises;
    unsigned wrong = 0;
    for (unsigned i = 0; i < 4; i++) {
        const unsigned later = (in->count - (i + 1) * shape.cycles) % STRETCH;
        const unsigned bits = (unsigned)(in->bits >> later);
        m->bytes[count + i] = psim_byte_among(shape, bits);
        m->ends[count + i] =
            (uint16_t)(offset + STRETCH - _tzcnt_u64(_pdep_u64(UINT64_C(1) << later, now.clock)));
        if (shape.cycles == 9)
            wrong |= (unsigned)((bits & m->rules.mask) != m->rules.want) << i;
    }
    const unsigned whole = in->count / shape.cycles;
    in->count %= shape.cycles;
    *refused = wrong & ((1U << whole) - 1);
    return PSIM_UNLIKELY(*refused) ? (unsigned)__builtin_ctz(wrong) : whole;
}

VECTOR_INLINE bool take_stretches(psim_measuring *m, psim_byte_shape shape) {
    const psim_byte_rules *rules = &m->rules;
    const psim_cycle_limits *of = &rules->limit;
    const psim_byte_start at = psim_measured_end(m);
    const psim_time low_before = shape.slow ? at.t - at.t_fall : 0;
    if ((of->period | of->low | of->set_up | of->high | of->hold | rules->fall_to_fall |
         low_before) >= SPAN)
        return false;
    const narrow_limits limit = {
        each(of->period),         each(of->low),
        each(of->set_up),         each(of->high),
        each(of->hold),           each(rules->hold_max < SPAN ? rules->hold_max : SPAN),
        each(rules->fall_to_fall)};
    eight_edges before = {{(uint32_t)at.t, (uint32_t)at.t_fall},
                          {at.lines, at.lines ^ shape.clock, at.lines}};
    stretch_bits bits_before = {.clock = 1, .data = at.lines & shape.data ? 1 : 0};
    shifter in = {0};
    size_t count = m->count;
    bool ended = false;
    psim_time base = at.t;
    for (const psim_edge *edge = at.edge; !ended && m->end - edge >= 8;) {
        const size_t left = (size_t)(m->end - edge) & ~(size_t)7;
        const size_t length = left < STRETCH ? left : STRETCH;
        stretch_bits bits;
        if (!(length == STRETCH
                  ? measure_stretch(edge, STRETCH, base, shape, &limit, &before, &bits)
                  : measure_stretch(edge, length, base, shape, &limit, &before, &bits)))
            break;
        const uint64_t faults =
            (bits.faults | out_of_order(bits, bits_before, shape, of->hold > 0)) &
            UINT64_MAX << (STRETCH - length);
        bits_before = bits;
        if (PSIM_UNLIKELY(faults))
            bits.clock &= ~(UINT64_MAX >> (unsigned)__builtin_clzll(faults));
        count += shift_in(m, count, shape, &in, bits, (size_t)(edge - m->first.edge), &ended);
        ended |= faults || count >= m->most || edge[length - 1].t >= m->horizon;
        if (length < STRETCH)
            break;
        edge += STRETCH;
        base = edge[-1].t;
    }
    m->count = count < m->most ? count : m->most;
    return ended;
}

#define TAKE(shape) ((shape).cycles > 1 && take_stretches(m, shape))
PSIM_WITH_AVX2 bool psim_measure_stretches(psim_measuring *m) {
    return PSIM_FOR_SHAPE(m->rules.form, TAKE);
}

#else

bool psim_has_avx2(void) {
    return false;
}

bool psim_measure_stretches(psim_measuring *m) {
    (void)m;
    return false;
}

#endif
