/* From a clock rate and a few given timings to all of a master's timings. */
#include "bus/master.h"
#include "bus/units.h"

#include <math.h>

static void preset(psim_clock_setting *clock, psim_timing timing, psim_time value) {
    if (!psim_clock_has(clock, timing))
        clock->of[timing] = value;
}

/* Splits the period into two phases, of which `first` takes `share` unless either is given. */
static const char *split(psim_clock_setting *clock, psim_timing period, psim_timing first,
                         psim_timing second, double share) {
    psim_time *of = clock->of;
    const bool has_first = psim_clock_has(clock, first);
    const bool has_second = psim_clock_has(clock, second);
    if (has_first != has_second && of[has_first ? first : second] >= of[period])
        return "one phase of the clock fills its whole period; lower the rate, or give both phases";
    preset(clock, first,
           has_second ? of[period] - of[second] : (psim_time)((double)of[period] * share + 0.5));
    preset(clock, second, of[period] - of[first]);
    of[period] = of[first] + of[second];
    return of[first] > 0 && of[second] > 0 ? NULL : "a phase of the clock takes no time";
}

/* Unless given, data changes as the clock falls. */
static const char *window(psim_clock_setting *clock, psim_timing set_up, psim_timing hold,
                          psim_time low, psim_time period) {
    psim_time *of = clock->of;
    const bool has_hold = psim_clock_has(clock, hold);
    preset(clock, set_up, has_hold ? psim_min(low, period - psim_min(of[hold], period)) : low);
    preset(clock, hold, psim_min(period - low, period - psim_min(of[set_up], period)));
    return of[set_up] + of[hold] <= period
               ? NULL
               : "a set-up time and its hold time take more than the period; lower the rate";
}

static const char *complete_i2c(psim_clock_setting *clock) {
    psim_time *of = clock->of;
    const bool hs_rate =
        of[PSIM_I2C_PERIOD] < psim_i2c_spec[PSIM_I2C_FAST_PLUS].of[PSIM_I2C_PERIOD];
    const double share = hs_rate ? 2.0 / 3 : 0.55;
    const psim_time usual_low = (psim_time)((double)of[PSIM_I2C_PERIOD] * share + 0.5);
    const char *fault = split(clock, PSIM_I2C_PERIOD, PSIM_I2C_LOW, PSIM_I2C_HIGH, share);
    if (fault)
        return fault;
    const psim_time low = of[PSIM_I2C_LOW];
    const psim_time room =
        low - (psim_clock_has(clock, PSIM_I2C_SU_DAT) ? psim_min(of[PSIM_I2C_SU_DAT], low) : 0);
    preset(clock, PSIM_I2C_HD_DAT, psim_min(psim_min(low / 3, PSIM_NS(300)), room));
    preset(clock, PSIM_I2C_SU_DAT, low - psim_min(of[PSIM_I2C_HD_DAT], low));
    preset(clock, PSIM_I2C_SU_STA, usual_low);
    preset(clock, PSIM_I2C_HD_STA, usual_low);
    preset(clock, PSIM_I2C_SU_STO, usual_low);
    /* Between transfers the bus is back in Fast mode. */
    const psim_time fast_buf = psim_i2c_spec[PSIM_I2C_FAST].of[PSIM_I2C_BUF];
    preset(clock, PSIM_I2C_BUF, usual_low > fast_buf ? usual_low : fast_buf);
    return of[PSIM_I2C_HD_DAT] + of[PSIM_I2C_SU_DAT] <= low
               ? NULL
               : "t_hd_dat and t_su_dat take more than t_low; lengthen t_low";
}

static const char *complete_serial(psim_clock_setting *clock) {
    const char *fault = split(clock, PSIM_SERIAL_CYC, PSIM_SERIAL_PWH1, PSIM_SERIAL_PWL1, 0.5);
    const psim_time period = clock->of[PSIM_SERIAL_CYC];
    const psim_time low = clock->of[PSIM_SERIAL_PWL1];
    preset(clock, PSIM_SERIAL_S2, period);
    preset(clock, PSIM_SERIAL_H2, period);
    preset(clock, PSIM_SERIAL_PWH2, period);
    fault = fault ? fault : window(clock, PSIM_SERIAL_S4, PSIM_SERIAL_H4, low, period);
    return fault ? fault : window(clock, PSIM_SERIAL_S3, PSIM_SERIAL_H3, low, period);
}

static const char *complete_parallel(psim_clock_setting *clock) {
    const char *fault = split(clock, PSIM_PARALLEL_CY, PSIM_PARALLEL_W, PSIM_PARALLEL_W_LOW, 0.5);
    const psim_time period = clock->of[PSIM_PARALLEL_CY];
    const psim_time low = clock->of[PSIM_PARALLEL_W_LOW];
    fault = fault ? fault : window(clock, PSIM_PARALLEL_SU_D, PSIM_PARALLEL_H_D, low, period);
    return fault ? fault : window(clock, PSIM_PARALLEL_SU_A, PSIM_PARALLEL_H_A, low, period);
}

const char *psim_clock_complete(psim_clock_setting *clock, psim_bus_kind kind, double hertz) {
    static const psim_timing periods[] = {PSIM_I2C_PERIOD, PSIM_SERIAL_CYC, PSIM_PARALLEL_CY};
    /* Rounded up, so that the clock is never faster than was asked. */
    preset(clock, periods[kind], (psim_time)ceil(1e12 / hertz - 1e-3));
    if (kind == PSIM_BUS_I2C)
        return complete_i2c(clock);
    return kind == PSIM_BUS_SERIAL ? complete_serial(clock) : complete_parallel(clock);
}
