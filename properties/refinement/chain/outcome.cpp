#include "outcome.hpp"

#include <fmt/ranges.h>

#include <algorithm>

namespace bbca::refinement {

std::string_view kind_of(const Block& block) {
  if (block.kind == Block::Kind::backbone) return "backbone";
  if (block.kind == Block::Kind::data) return "data";
  if (!block.certificate) return "noadopt";
  return block.certificate->kind == Certificate::Kind::adopt ? "adopt" : "complete";
}

void Outcome::apply(check::Evidence& evidence, const Effect& effect) {
  if (const auto* timer = std::get_if<SetTimer>(&effect)) {
    view = timer->view;
  } else if (const auto* deliver = std::get_if<Deliver>(&effect)) {
    highest = std::max(highest, highest_in(evidence, deliver->block));
  } else if (const auto* commit = std::get_if<Commit>(&effect)) {
    committed.push_back(commit->blocks.at(commit->blocks.size() - 1));
  } else if (const auto* send = std::get_if<Send>(&effect); send != nullptr && !send->to) {
    for (const BlockPtr* block : check::blocks_in(send->message)) {
      if (block != nullptr && (*block)->kind != Block::Kind::data) sent.push_back(*block);
    }
  }
}

View highest_in(check::Evidence& evidence, const BlockPtr& block) {
  return evidence.record(block).certified;
}

std::string Outcome::sent_text(check::Evidence& evidence) const {
  std::vector<std::string> items;
  items.reserve(sent.size());
  for (const BlockPtr& block : sent) {
    items.push_back(fmt::format(R"(<<"{}", {}, {}>>)", kind_of(*block), block->view,
                                highest_in(evidence, block)));
  }
  return fmt::format("<<{}>>", fmt::join(items, ", "));
}

std::string Outcome::committed_text(
    check::Evidence& evidence, const std::function<std::size_t(const Block&)>& payload_of) const {
  std::vector<std::string> items;
  items.reserve(committed.size());
  for (const BlockPtr& block : committed) {
    items.push_back(fmt::format("<<{}, {}, {}>>", block->view, highest_in(evidence, block),
                                payload_of(*block)));
  }
  return fmt::format("<<{}>>", fmt::join(items, ", "));
}

}  // namespace bbca::refinement
