#include <splitwave/mesh/msh_header.h>

#include <splitwave/base/errors.h>

#include <vector>

namespace splitwave
{
namespace
{
constexpr std::string_view format_keyword = "$MeshFormat";

/// The version, whether the file is binary, and the size of its numbers.
std::vector<std::string> format_of(std::string_view body)
{
  const std::vector<std::string> lines = split(body.substr(0, 100), '\n');
  return split(lines.size() > 1 ? collapsed(lines[1]) : "", ' ');
}
} // namespace

std::optional<std::string> msh_body(std::string bytes)
{
  if (bytes.substr(0, 4).find('\0') != std::string::npos) // UTF-16
    bytes = decode(bytes);
  bytes.erase(0, bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  bytes.erase(0, bytes.find_first_not_of(" \t\r\n"));
  if (bytes.starts_with("$Comments"))
    bytes.erase(0, bytes.find(format_keyword));
  if (!bytes.starts_with(format_keyword))
    return std::nullopt;
  const std::vector<std::string> format = format_of(bytes);
  return format.size() == 3 && format[1] == "1" ? bytes : decode(bytes) + "\n";
}

int check_msh(std::string_view body)
{
  const std::vector<std::string> format = format_of(body);
  const double version = format.size() == 3 ? to_number(format[0]).value_or(0) : 0;
  if (!(version >= 2 && version <= 2.2) && version != 4 && version != 4.1)
    throw InputError("line 2: the format ", quote(join(format, " ")),
                     " is not MSH 2.2, 4.0 or 4.1, or the file is truncated. ",
                     "Convert it with 'gmsh IN -save -format msh41 -o OUT.msh'.");
  if (format[1] == "1" && format[2] != "8")
    throw InputError("line 2: this binary file has ", format[2], "-byte numbers, not 8. Save it as text.");
  for (const char *section : {"Nodes", "Elements"})
    if (body.find(text("$End", section)) == std::string_view::npos &&
        body.find(text("$EndParametric", section)) == std::string_view::npos)
      throw InputError("it ends at byte ", body.size(), " without $End", section,
                       ", so it is truncated or holds no mesh. Copy or export it again.");
  return static_cast<int>(version);
}
} // namespace splitwave
