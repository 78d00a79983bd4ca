#include <splitwave/simulation/schema.h>

namespace splitwave
{
namespace
{
std::string table_of(const std::vector<Declaration> &declarations)
{
  if (declarations.empty())
    return "";
  std::string table = "\n| parameter | default | meaning |\n|---|---|---|\n";
  for (const Declaration &entry : declarations)
  {
    constexpr std::string_view selection = "[Selection ";
    std::string choices;
    if (entry.pattern.starts_with(selection))
      choices =
          " One of `" +
          join(
              split(entry.pattern.substr(selection.size(), entry.pattern.size() - selection.size() - 1), '|'),
              "`, `") +
          "`.";
    table +=
        text("| `", entry.name, "` | ", entry.default_value.empty() ? "" : "`" + entry.default_value + "` ",
             "| ", entry.documentation, choices, " |\n");
  }
  return table;
}

std::string models_in_markdown(const std::string &kind, const std::string &selector,
                               const std::string &default_model)
{
  std::string page;
  for (const Model &model : models_of(kind))
    page += text("\n### `", selector, " = ", model.name, '`', model.name == default_model ? " (default)" : "",
                 "\n\n", model.description, '\n', table_of(declarations_of(model)));
  return page;
}

std::string models_in_text(const std::string &heading, const std::string &kind)
{
  std::string list = heading + "\n";
  for (const Model &model : models_of(kind))
  {
    list += text("  ", model.name, ": ", model.description, '\n');
    for (const Declaration &entry : declarations_of(model))
      list += text("      ", entry.name, entry.default_value.empty() ? "" : " (" + entry.default_value + ")",
                   ": ", entry.documentation, '\n');
  }
  return list + "\n";
}
} // namespace

std::string list_plugins()
{
  std::string list;
  for (const SectionSchema &section : schema())
    if (!section.kind.empty())
      list += models_in_text(section.name, section.kind);
  return list + models_in_text("Wavelets", "Wavelet");
}

std::string parameter_reference()
{
  std::string page = "# Parameters\n\n`splitwave --parameter-reference` prints this page from the plugins' "
                     "own declarations.\n"
                     "[Cases](cases.md) explains the syntax.\n";
  for (const SectionSchema &section : schema())
    page +=
        text("\n## ", section.name.empty() ? "Top level" : section.name, section.is_plural ? "/NAME" : "",
             "\n\n", section.documentation,
             section.has_wavelet ? " A [wavelet](#wavelets) may multiply the value.\n" : "\n",
             table_of(section.parameters), models_in_markdown(section.kind, "Model", section.default_model));
  return page +
         "\n## Wavelets\n\nIn a boundary or a source, `Wavelet` picks the function s(t). Its parameters "
         "stand beside it.\n" +
         models_in_markdown("Wavelet", "Wavelet", "");
}
} // namespace splitwave
