#include <splitwave/physics/wavelet/interface.h>

class Silence : public splitwave::Wavelet
{
public:
  double at(double) const override { return 0; }
};

class Quiet : public Silence
{
};

SPLITWAVE_REGISTER(Wavelet, Silence, "silence", "s = 0.");
SPLITWAVE_REGISTER(Wavelet, Quiet, "Silence", "A name that is taken.");
