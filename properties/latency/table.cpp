#include "latency/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bbca::check {
namespace {

std::string show(const Table::Cell& cell) {
  if (const auto* name = std::get_if<std::string>(&cell)) return *name;
  return fmt::format("{}", std::round(std::get<double>(cell) * 100) / 100);
}

bool is_name(const Table::Cell& cell) { return std::holds_alternative<std::string>(cell); }

}  // namespace

std::string table_text(const Table& table) {
  std::vector<Table::Row> rows = table.rows;
  rows.emplace(rows.begin(), table.columns.begin(), table.columns.end());
  std::vector<std::string> lines(rows.size());
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    std::size_t width = 0;
    for (const Table::Row& row : rows) width = std::max(width, show(row[column]).size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::string text = show(rows[i][column]);
      if (column > 0) lines[i] += "  ";
      lines[i] += is_name(rows.back()[column]) ? fmt::format("{:<{}}", text, width)
                                               : fmt::format("{:>{}}", text, width);
    }
  }
  return fmt::format("{}\n\n{}\n", table.caption, fmt::join(lines, "\n"));
}

// Every name is one of the program's own, and needs no escaping.
std::string table_json(const Table& table) {
  std::vector<std::string> objects;
  objects.reserve(table.rows.size());
  for (const Table::Row& row : table.rows) {
    std::vector<std::string> fields;
    fields.reserve(row.size());
    for (std::size_t i = 0; i < row.size(); ++i) {
      fields.push_back(fmt::format("\"{0}\":{2}{1}{2}", table.columns[i], show(row[i]),
                                   is_name(row[i]) ? "\"" : ""));
    }
    objects.push_back(fmt::format("{{{}}}", fmt::join(fields, ",")));
  }
  return fmt::format("[{}]\n", fmt::join(objects, ","));
}

}  // namespace bbca::check
