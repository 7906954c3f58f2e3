#include "conform/serve.hpp"

#include <fmt/core.h>

#include <istream>
#include <ostream>
#include <set>

#include "conform/lines.hpp"

namespace bbca::check {
namespace {

Identity identity_of(const lines::Reset& reset) {
  const bool ideal = reset.settings.signatures == Signatures::ideal;
  if (reset.keys[reset.node] != (ideal ? reset.secret : ed25519::public_key(reset.secret))) {
    throw BadLine(R"("secret" does not belong to this node's key)");
  }
  if (ideal) return {ideal_committee(reset.keys), reset.node, ideal_signer(reset.secret)};
  return ed25519::identity(ed25519::committee(reset.keys), reset.secret);
}

// Each call returns the step's outputs, but for its `done`.
class Server {
 public:
  std::string operator()(const lines::Hello&) const {
    return lines::supports({SetOf<Protocol>::everything(), SetOf<Signatures>::everything()}) + "\n";
  }

  std::string operator()(const lines::Reset& reset) {
    settings_ = reset.settings;
    const std::set leaders(settings_.leaders.begin(), settings_.leaders.end());
    if (settings_.is_chain() && leaders.size() != settings_.nodes) {
      throw BadLine(R"("leaders" must name every node)");
    }
    node_ = reference_process(settings_, identity_of(reset));
    return "";
  }

  std::string operator()(const lines::Undecodable& receive) const {
    require_reset();
    return lines::output(Dropped{receive.from, receive.reason}) + "\n";
  }

  std::string operator()(Input input) {
    require_reset();
    if (auto* call = std::get_if<inputs::Broadcast>(&input)) {
      call->bid = instance(call->bid.view);
    } else if (auto* probe = std::get_if<inputs::Probe>(&input)) {
      probe->bid = instance(probe->bid.view);
    } else if (!settings_.is_chain() && !std::holds_alternative<inputs::Receive>(input)) {
      throw BadLine("that input is for a chain");
    }
    std::string text;
    for (const Effect& effect : node_->step(0, input)) text += lines::output(effect) + "\n";
    return text;
  }

 private:
  void require_reset() const {
    if (!node_) throw BadLine("a reset must come first");
  }

  InstanceId instance(View view) const {
    if (settings_.is_chain()) throw BadLine("that input is for the primitive");
    if (view == 0 || view > settings_.senders.size()) throw BadLine("no instance has that view");
    return settings_.bid(view);
  }

  Scenario settings_;
  std::unique_ptr<Process> node_;
};

// std::getline would take an endless line into memory.
bool read_line(std::streambuf& in, std::string& line) {
  line.clear();
  for (int next = in.sbumpc(); next != std::char_traits<char>::eof(); next = in.sbumpc()) {
    if (next == '\n') return true;
    if (line.size() == max_line_bytes) throw BadLine("it is longer than 16 MiB");
    line += static_cast<char>(next);
  }
  return !line.empty();
}

}  // namespace

void serve(std::istream& in, std::ostream& out) {
  Server server;
  std::string line;
  for (std::uint64_t number = 1;; ++number) {
    const auto refusal = [&](const std::exception& error) {
      return CannotRun(fmt::format("line {}: {}", number, error.what()));
    };
    try {
      if (!read_line(*in.rdbuf(), line)) return;
      out << std::visit(server, lines::parse_input(line)) + lines::done() + "\n" << std::flush;
    } catch (const BadLine& error) {
      throw refusal(error);
    } catch (const std::logic_error& error) {  // How the library refuses a key or a call.
      throw refusal(error);
    }
    if (!out) throw CannotRun("cannot write to standard output");
  }
}

}  // namespace bbca::check
