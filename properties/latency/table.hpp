// Rows of names and numbers, for people and for programs.
#pragma once

#include <string>
#include <variant>
#include <vector>

namespace bbca::check {

struct Table {
  using Cell = std::variant<std::string, double>;  // Numbers are shown to two decimal places.
  using Row = std::vector<Cell>;

  std::string caption;
  std::vector<std::string> columns;
  std::vector<Row> rows;
};

std::string table_text(const Table& table);

// A list with an object for each row, on one line.
std::string table_json(const Table& table);

}  // namespace bbca::check
