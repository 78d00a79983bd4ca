#pragma once

#include "output/sound/sound.h"

#include <splitwave/simulation/case.h>

namespace splitwave
{
/// Collective. None unless the case asks for WAV files or room acoustics. Throws an InputError if its traces
/// would give no impulse response. Each shot of a survey may use the same plan.
std::optional<SoundPlan> plan_sound(const Case &run, const Mesh &mesh,
                                    const std::vector<std::string> &receivers, double tau);
} // namespace splitwave
