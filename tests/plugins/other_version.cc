#include <splitwave/base/plugin.h>

[[maybe_unused]] static const bool is_registered = splitwave::registry::add(
    "0.1.0", "Wavelet", "old", "As a library of that version registers it.", nullptr);
