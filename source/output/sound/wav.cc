#include "output/sound/wav.h"

#include <splitwave/base/errors.h>

#include <sndfile.h>

#include <set>

namespace splitwave
{
namespace
{
/// File systems take 255 bytes.
constexpr std::size_t longest_stem = 200;

std::string harmless(const std::string &name)
{
  std::string stem = decode(name);
  if (stem.size() > longest_stem)
  {
    std::size_t length = longest_stem;
    while ((stem[length] & 0xC0) == 0x80) // Within a letter of UTF-8.
      --length;
    stem.resize(length);
  }
  for (char &letter : stem)
    if (static_cast<unsigned char>(letter) < ' ' ||
        std::string_view("/\\:*?\"<>|\x7f").find(letter) != std::string_view::npos)
      letter = '_';
  if (stem.find_first_of(".-") == 0) // It would be hidden, or pass for an option.
    stem[0] = '_';
  return stem;
}
} // namespace

std::vector<std::string> wav_names(const std::vector<std::string> &receivers)
{
  std::vector<std::string> names(receivers.size());
  std::set<std::string> taken;
  for (std::size_t k = 0; k < receivers.size(); ++k)
    if (harmless(receivers[k]) == receivers[k] && taken.insert(folded(receivers[k])).second)
      names[k] = receivers[k] + ".wav";
  for (std::size_t k = 0; k < receivers.size(); ++k)
    for (std::string stem = harmless(receivers[k]); names[k].empty(); stem += text('-', k + 1))
      if (taken.insert(folded(stem)).second)
        names[k] = stem + ".wav";
  return names;
}

void write_wav(const std::filesystem::path &file, std::span<const double> samples, int rate)
{
  SF_INFO format{};
  format.samplerate = rate;
  format.channels = 1;
  format.format = SF_FORMAT_WAV | SF_FORMAT_PCM_24;
  SNDFILE *sound = sf_open(file.c_str(), SFM_WRITE, &format);
  if (sound == nullptr)
    throw Error("Cannot write ", file.string(), ": ", sf_strerror(nullptr));
  const bool is_whole = sf_write_double(sound, samples.data(), std::ssize(samples)) == std::ssize(samples);
  const std::string reason = sf_strerror(sound);
  if (const int failure = sf_close(sound); failure != 0 || !is_whole)
    throw Error("Cannot write ", file.string(), ": ", is_whole ? sf_error_number(failure) : reason);
}
} // namespace splitwave
