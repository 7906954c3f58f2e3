// Both ends of spec/node-protocol.md, without a process between them.
#include <functional>
#include <sstream>

#include "conform/interpreter.hpp"
#include "conform/serve.hpp"
#include "evidence/describe.hpp"
#include "generators/generate.hpp"
#include "helpers.hpp"
#include "oracles/judge.hpp"
#include "report/transcript.hpp"
#include "scenario/mix.hpp"

namespace bbca::check {
namespace {

const Scenario primitive;
const Scenario chain{.protocol = Protocol::chain};

std::string refusal_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const CannotRun& error) {
    return error.what();
  }
  return "nothing was refused";
}

void expect_refusal(const std::string& cause, const std::function<void()>& action) {
  const std::string refusal = refusal_of(action);
  EXPECT_NE(refusal.find(cause), std::string::npos) << refusal << "\nshould say: " << cause;
}

std::string served(const std::string& input) {
  std::istringstream in(input);
  std::ostringstream out;
  serve(in, out);
  return out.str();
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

TEST(Serve, DropsWhatDoesNotDecodeAndIgnoresUnknownFields) {
  EXPECT_EQ(served(lines::reset(primitive, 0) + "\r\n" +
                   R"({"type":"receive","from":2,"message":"01","later":[1]})"
                   "\n"
                   R"({"type":"probe","view":1})"),
            R"({"type":"done"}
{"type":"dropped","from":2,"reason":"truncated"}
{"type":"done"}
{"type":"probed","view":1}
{"type":"done"}
)");
}

TEST(Serve, RefusesABadLineWithItsNumberAndCause) {
  const std::string in_primitive = lines::reset(primitive, 0) + "\n";
  const std::string in_chain = lines::reset(chain, 0) + "\n";
  const std::string start = R"({"type":"start"})"
                            "\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"\n", "line 1: it is not a JSON object"},
      {std::string(R"({"type":"hello","version":1})") + '\0', "not a JSON object"},
      {std::string(100'000, '['), "more than 100 lists"},
      {R"({"type":"hello","version":2})", "only version 1"},
      {R"({"type":"bye"})", "no input has that type"},
      {start, "a reset must come first"},
      {in_primitive + start, "line 2: that input is for a chain"},
      {in_primitive + R"({"type":"probe","view":0})", "no instance has that view"},
      {in_primitive + R"({"type":"probe","view":2})", "no instance has that view"},
      {in_primitive + R"({"type":"probe","view":-1})", R"("view" must be a whole number)"},
      {in_primitive + R"({"type":"broadcast","view":1,"value":"6"})", "hex digits"},
      {in_chain + R"({"type":"probe","view":1})", "for the primitive"},
      {in_chain + R"({"type":"timeout","view":1})", "has not started"},
      {in_chain + start + start, "line 3: the node has already started"},
      {replaced(in_chain, "[0,1,2,3]", "[0,1,2,2]"), "must name every node"},
      {replaced(in_chain, R"("node":0)", R"("node":4)"), "from 0 to 3"},
      {replaced(in_chain, R"("node":0)", R"("node":1)"), "does not belong"},
      {replaced(in_primitive, "[0]", "[]"), "a list of 1 to"},
  };
  for (const auto& each : cases) expect_refusal(each.second, [&] { served(each.first); });
}

TEST(Serve, StopsReadingAnEndlessLine) {
  expect_refusal("longer than 16 MiB", [] { served(std::string(max_line_bytes + 1, ' ')); });
}

TEST(Outputs, AreRefusedWithTheirCause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"[]", "not a JSON object"},
      {"{}", R"("type" is missing)"},
      {R"({"type":"done"} {"type":"done"})", "not a JSON object"},
      {R"({"type":"done","id":1})", R"(the field "id" is unknown)"},
      {R"({"type":"send","message":"0x"})", "hex digits"},
      {R"({"type":"send","message":"0101"})", "decoder says truncated"},
      {R"({"type":"send","to":4294967296,"message":""})", R"("to" must be)"},
      {R"({"type":"complete","certificate":"0109010000000000000001"})", "a Certificate message"},
      {R"({"type":"timer","view":0,"duration":1})", R"("view" must be)"},
      {R"({"type":"timer","view":1,"duration":1.0})", R"("duration" must be)"},
      {R"({"type":"timer","view":18446744073709551616,"duration":1})", R"("view" must be)"},
      {R"({"type":"commit","view":1,"blocks":["00"]})", "32 bytes"},
      {R"({"type":"dropped","from":0,"reason":"unknown"})", "that the specification names"},
      {R"({"type":"supports","protocols":["paxos"]})", "one of broadcast"},
  };
  for (const auto& each : cases) {
    expect_refusal(each.second, [&] { lines::parse_output(each.first); });
  }
}

TEST(Interpreter, RefusesWhatTheProtocolDoesNotAllowInAStep) {
  const auto expect = [](const Scenario& scenario, const Input& input,
                         const std::vector<lines::Out>& outputs, const std::string& cause) {
    expect_refusal(cause, [&] { Interpreter(scenario).effects_of(input, outputs); });
  };
  const inputs::Probe probe{{0, 1}};
  const inputs::Start start;
  const Probed noadopt{{0, 1}, std::nullopt};
  expect(primitive, probe, {}, "it printed 0");
  expect(primitive, probe, {noadopt, noadopt}, "it printed 2");
  expect(primitive, probe, {Probed{{0, 2}, std::nullopt}}, "was not made");
  expect(primitive, inputs::Broadcast{}, {noadopt}, "was not made");
  expect(primitive, probe, {SetTimer{1, 1}}, R"(no "timer")");
  expect(primitive, probe, {lines::Commit{}}, R"(no "commit")");
  expect(primitive, probe, {lines::Deliver{}}, R"(no "deliver")");
  expect(primitive, probe, {Send{0, Announcement{test::Forge().data(1)}}}, "no message of the");
  expect(chain, start, {lines::Supports{}}, R"(only "hello")");
  expect(chain, start, {Send{4, FetchRequest{}}}, "node 4 in a committee of 4");
  expect(chain, start, {Dropped{4, Refusal::evicted}}, "node 4 in a committee of 4");
  expect(chain, start, {lines::Commit{1, {Digest{}}}}, "commits 0000");
  expect(chain, start, {lines::Deliver{}}, "delivers 0000");
  expect(chain, start, {SetTimer{UINT64_MAX, 1}}, "heard of none above view 0");
  expect(chain, start, {Send{0, Announcement{test::Forge().noadopt(0, 9)}}}, "names view 9");
  expect(chain, start, {SetTimer{1, 1}, SetTimer{2, 1}, SetTimer{1, 1}}, "view 1 after view 2");
}

using Tamper = std::function<void(NodeId, std::vector<std::string>&)>;

// The library, with its outputs printed, tampered with, and read back.
class Tampered final : public Process {
 public:
  Tampered(const Scenario& scenario, NodeId node, Tamper tamper)
      : node_(node),
        inner_(reference_process(scenario, test::members(scenario.nodes)[node])),
        interpreter_(scenario),
        tamper_(std::move(tamper)) {}

  Effects step(Ticks now, const Input& input) override {
    std::vector<std::string> text;
    for (const Effect& effect : inner_->step(now, input)) text.push_back(lines::output(effect));
    if (!text.empty()) tamper_(node_, text);
    std::vector<lines::Out> outputs;
    outputs.reserve(text.size());
    for (const std::string& line : text) outputs.push_back(lines::parse_output(line));
    return interpreter_.effects_of(input, std::move(outputs));
  }

 private:
  NodeId node_;
  std::unique_ptr<Process> inner_;
  Interpreter interpreter_;
  Tamper tamper_;
};

ProcessFactory tampered(const Tamper& tamper) {
  return [tamper](const Scenario& scenario, NodeId node) {
    return std::make_unique<Tampered>(scenario, node, tamper);
  };
}

TEST(Oracles, JudgeTheCommitsOfANodeThatIsNotTheFirstToMakeThem) {
  Scenario scenario = chain;
  scenario.after_gst = AfterGst{.views = 3, .slow = NodeSet().set(3)};
  const std::string head = R"({"type":"commit","view":1,)";
  for (const char* instead : {R"({"type":"commit","view":99,)", ""}) {
    const auto tamper = [&](NodeId node, std::vector<std::string>& text) {
      for (std::string& line : text) {
        if (node != 3 || !line.starts_with(head)) continue;
        line = *instead == 0 ? R"({"type":"commit","view":1,"blocks":[]})"
                             : replaced(line, head, instead);
      }
    };
    const auto violation = judge(scenario, tampered(tamper)).violation;
    ASSERT_TRUE(violation);
    EXPECT_TRUE(violation->cause.starts_with("n3's commit")) << violation->cause;
  }
}

// Aiming at such a node's view, the adversary would search down from view 0 - 1.
TEST(Oracles, JudgeANodeThatEntersNoView) {
  const Scenario scenario{.protocol = Protocol::chain_direct,
                          .faulty = {{.node = 0}},
                          .schedule = {moves::Attack{.send = Forgery::init}},
                          .after_gst = AfterGst{}};
  const auto silent = tampered([](NodeId, std::vector<std::string>& text) { text.clear(); });
  const auto violation = judge(scenario, silent).violation;
  ASSERT_TRUE(violation);
  EXPECT_EQ(violation->property, Property::chain_growth);
}

// One line in a few dozen is lost, repeated, moved to a later step or given another digit. Only
// no-crash is judged in half of the runs, so that the oracles carry on past what they object to.
TEST(Oracles, GiveAVerdictOnAnyOutput) {
  Sequence random(1);
  std::string kept;
  const auto tamper = [&](NodeId, std::vector<std::string>& text) {
    if (random.below(30) != 0) return;
    std::string& line = text[random.below(text.size())];
    const std::size_t digit = line.find_first_of("0123456789", random.below(line.size()));
    switch (random.below(6)) {
      case 0: return text.push_back(std::string(line));
      case 1: return text.push_back(kept);
      case 2: kept = text.back(); return text.pop_back();
      default:
        if (digit != std::string::npos) line[digit] = static_cast<char>('1' + random.below(3));
    }
  };
  std::size_t refused = 0;
  std::size_t violated = 0;
  const auto trial = [&](Scenario scenario) {
    if (random.below(2) == 0) scenario.properties.reset();
    try {
      const Trace trace = record_trace(scenario, tampered(tamper));
      EXPECT_FALSE(transcript(trace).empty());
      violated += trace.verdict.violation ? 1U : 0U;
    } catch (const BadLine&) {
      ++refused;
    }
    return Verdict{};
  };
  for (std::size_t i = 0; i < count_of<Protocol>; ++i) {
    const auto protocol = static_cast<Protocol>(i);
    kept = R"({"type":"dropped","from":0,"reason":"locked"})";
    search({protocol, 4, std::nullopt, Signatures::ideal}, 1, traits(protocol).is_chain ? 20 : 200,
           trial);
  }
  EXPECT_GT(refused, 0U);
  EXPECT_GT(violated, 0U);
}

}  // namespace
}  // namespace bbca::check
