/* Usage: verilator_models MODEL [+PLUSARG...]. Exits 1 after an $error or a $fatal. */
#include "Vany_chip.h"
#include "Vcoarse.h"
#include "Vfs.h"
#include "Vmiswired.h"
#include "Vmixed.h"
#include "Vneighbours.h"
#include "Vns.h"
#include "Voverridden.h"
#include "Vpolled.h"
#include "Vps.h"
#include "Vtwins.h"

#include <map>

namespace {

template <class Model> void run_timed(VerilatedContext &context) {
    Model model(&context);
    for (model.eval(); !context.gotFinish() && model.eventsPending(); model.eval())
        context.time(model.nextTimeSlot());
    model.final();
}

/* The classic harness: it alone moves the clock, here at 10 MHz with a precision of 1 ns. */
void run_polled(VerilatedContext &context) {
    Vpolled model(&context);
    while (!context.gotFinish()) {
        model.eval();
        context.timeInc(50);
        model.clk = !model.clk;
    }
    model.final();
}

} // namespace

int main(int argc, char **argv) {
    const std::map<std::string, void (*)(VerilatedContext &)> models = {
        {"ps", run_timed<Vps>},
        {"ns", run_timed<Vns>},
        {"coarse", run_timed<Vcoarse>},
        {"fs", run_timed<Vfs>},
        {"mixed", run_timed<Vmixed>},
        {"overridden", run_timed<Voverridden>},
        {"any_chip", run_timed<Vany_chip>},
        {"miswired", run_timed<Vmiswired>},
        {"neighbours", run_timed<Vneighbours>},
        {"twins", run_timed<Vtwins>},
        {"polled", run_polled}};
    const auto model = models.find(argc > 1 ? argv[1] : "");
    if (model == models.end())
        return 2;
    VerilatedContext context;
    context.commandArgs(argc, argv);
    context.fatalOnError(false);
    model->second(context);
    std::printf("precision %d\n", context.timeprecision());
    return context.gotError() ? 1 : 0;
}
