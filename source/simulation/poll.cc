#include <splitwave/simulation/poll.h>

#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>

#include <array>
#include <csignal>

namespace splitwave
{
namespace
{
/// mpirun kills its ranks one second after it has asked them to stop.
constexpr double seconds_between_polls = 0.1;

volatile std::sig_atomic_t has_signal = 0;

void handle_signals_with(void (*handler)(int))
{
  std::signal(SIGTERM, handler);
  std::signal(SIGINT, handler);
}

std::string describe_duration(double seconds)
{
  if (seconds < 120)
    return text(std::ceil(seconds), " s");
  return seconds < 7200 ? text(std::round(seconds / 60), " min") : text(std::round(seconds / 360) / 10, " h");
}
} // namespace

Poll::Poll(const Clock &clock, std::int64_t step) : clock(clock), first_step(step), next_step(step + 1)
{
  handle_signals_with([](int) { has_signal = 1; });
}

Poll::~Poll()
{
  handle_signals_with(SIG_DFL);
}

void Poll::take(std::int64_t step)
{
  std::array<double, 2> news{stopwatch.seconds(), static_cast<double>(has_signal)};
  parallel::max_each(news);
  seconds = news[0];
  is_interrupted = news[1] > 0;

  const double per_step = seconds / static_cast<double>(step - first_step);
  next_step = step + static_cast<std::int64_t>(std::clamp(seconds_between_polls / per_step, 1.0, 1000.0));
  if (seconds >= next_report && step < clock.last_step)
  {
    log::info("Step ", step, " of ", clock.last_step, ", t = ", clock.time(step), ", ",
              describe_duration(per_step * static_cast<double>(clock.last_step - step)), " left");
    next_report = seconds + std::clamp(seconds / 2, 2.0, 60.0);
  }
}
} // namespace splitwave
