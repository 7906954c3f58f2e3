// The specification's validity rules, as the checker reads them. Each returns null for a valid
// argument, and otherwise words that follow its name: "has too few signers".
#pragma once

#include "evidence/evidence.hpp"

namespace bbca::check {

// A correct node's signature counts only if that node really sent the vote.
const char* certificate_defect(const Evidence& evidence, const Certificate& certificate);

const char* block_defect(const Evidence& evidence, const KnownBlock& known);

}  // namespace bbca::check
