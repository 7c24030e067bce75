// begin-snippet: use-cases-marker
using Interception;
using Interception.Authorization;
using Interception.EntityFrameworkCore;
using Interception.FluentValidation;
using UseCases.Application;

[assembly: Apply<UseCaseAttribute>("UseCases.Application.**.*Handler", Exclude = ["**.*EventHandler"])]

namespace UseCases.Application;

[AttributeUsage(AttributeTargets.Class)]
public sealed class UseCaseAttribute : CompositeAttribute
{
    public override IEnumerable<Attribute> Expand() =>
    [
        new RequireAuthorizationAttribute(),
        new LogAttribute(),
        new TransactionalAttribute<ITodoDb>(),
        new FluentValidateAttribute(),
    ];
}
// end-snippet
