#include <splitwave/physics/wavelet/interface.h>

class Silence : public splitwave::Wavelet
{
public:
  double at(double) const override { return 0; }
};

SPLITWAVE_REGISTER(Wavelet, Silence, "ricker", "A name that is taken.");
