#include <splitwave/kernels/simd.h>

#include <splitwave/base/errors.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

namespace splitwave::kernels::HWY_NAMESPACE
{
const char *target_name()
{
  return hwy::TargetName(HWY_TARGET);
}
} // namespace splitwave::kernels::HWY_NAMESPACE

#if HWY_ONCE
#if HWY_ARCH_X86
#include <xmmintrin.h>
#endif

namespace splitwave::kernels
{
HWY_EXPORT(target_name);

namespace
{
const std::vector<std::int64_t> &targets()
{
  static const std::vector<std::int64_t> supported = hwy::SupportedAndGeneratedTargets();
  return supported;
}
} // namespace

std::vector<std::string> instruction_sets()
{
  std::vector<std::string> names;
  for (const std::int64_t target : targets())
    names.emplace_back(hwy::TargetName(target));
  return names;
}

std::string instruction_set()
{
  return HWY_DYNAMIC_DISPATCH(target_name)();
}

void use_instruction_set(const std::string &name)
{
  for (const std::int64_t target : targets())
    if (folded(hwy::TargetName(target)) == folded(name))
    {
      hwy::GetChosenTarget().Update(target);
      return;
    }
  throw InputError("This machine has no instruction set ", quote(name), ". ",
                   suggestion(name, instruction_sets()));
}

#if HWY_ARCH_X86
FlushDenormals::FlushDenormals() : saved_control(_mm_getcsr())
{
  constexpr unsigned int flush_to_zero = 0x8000, denormals_are_zero = 0x40;
  _mm_setcsr(saved_control | flush_to_zero | denormals_are_zero);
}

FlushDenormals::~FlushDenormals()
{
  _mm_setcsr(saved_control);
}
#elif HWY_ARCH_ARM_A64
namespace
{
void set_control(std::uint64_t control)
{
  asm volatile("msr fpcr, %0" : : "r"(control) : "memory");
}
} // namespace

FlushDenormals::FlushDenormals()
{
  constexpr std::uint64_t flush_to_zero = 1U << 24; // It covers operands as well as results.
  std::uint64_t control = 0;
  asm volatile("mrs %0, fpcr" : "=r"(control));
  saved_control = static_cast<unsigned int>(control); // The upper half is reserved.
  set_control(control | flush_to_zero);
}

FlushDenormals::~FlushDenormals()
{
  set_control(saved_control);
}
#else
FlushDenormals::FlushDenormals() = default;
FlushDenormals::~FlushDenormals() = default;
#endif
} // namespace splitwave::kernels
#endif
