// A plugin for clang-tidy, which confines its checks to the declarations outside the system's headers.
// It never reports on those inside, but would spend most of its time walking them.

#include <clang/AST/ASTConsumer.h>
#include <clang/AST/ASTContext.h>
#include <clang/Frontend/FrontendPluginRegistry.h>

namespace
{
class OwnCode : public clang::ASTConsumer
{
public:
  void HandleTranslationUnit(clang::ASTContext &context) override
  {
    std::vector<clang::Decl *> own;
    for (clang::Decl *declaration : context.getTranslationUnitDecl()->decls())
      if (!context.getSourceManager().isInSystemHeader(declaration->getLocation()))
        own.push_back(declaration);
    context.setTraversalScope(own);
  }
};

class BeforeTheChecks : public clang::PluginASTAction
{
public:
  std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance &, llvm::StringRef) override
  {
    return std::make_unique<OwnCode>();
  }
  bool ParseArgs(const clang::CompilerInstance &, const std::vector<std::string> &) override { return true; }
  ActionType getActionType() override { return AddBeforeMainAction; }
};

const clang::FrontendPluginRegistry::Add<BeforeTheChecks> registered("own-code", "Skips system headers");
} // namespace
