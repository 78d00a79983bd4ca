// A class with the very name of one inside Splitwave.

#include <splitwave/physics/wavelet/interface.h>

namespace splitwave
{
class Ricker : public Wavelet
{
public:
  double at(double) const override { return 2; }
};

SPLITWAVE_REGISTER(Wavelet, Ricker, "two", "s = 2.");
} // namespace splitwave
