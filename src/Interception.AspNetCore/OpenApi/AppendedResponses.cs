using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Mvc.ApplicationModels;

namespace Interception.AspNetCore;

/// <summary>
/// Makes a rule's <c>[ProducesResponseType]</c> add to an action's responses. Left to MVC, it would take the place of
/// the inferred 200, of an API convention, and of the same status written on the controller.
/// </summary>
internal static class AppendedResponses
{
    public static void Reconcile(ActionModel action, Metadata metadata)
    {
        var byRule = metadata.Entries
            .Where(entry => entry.Origin == MetadataOrigin.Rule)
            .Select(entry => (object)entry.Attribute)
            .ToHashSet(ReferenceEqualityComparer.Instance);
        var responses = action.Controller.Application!.Filters.Concat(action.Controller.Filters).Concat(action.Filters)
            .OfType<IApiResponseMetadataProvider>()
            .Where(response => response.Type is not null)
            .ToLookup(byRule.Contains);
        var (appended, written) = (responses[true].ToList(), responses[false].ToList());
        if (appended.Count == 0)
        {
            return;
        }

        if (written.Count == 0 && action.Properties.TryGetValue(typeof(ApiConventionResult), out var convention))
        {
            written.AddRange(((ApiConventionResult)convention!).ResponseMetadataProviders);
            written.ForEach(action.Filters.Add);
        }

        var stated = action.Selectors.SelectMany(selector => selector.EndpointMetadata)
            .Where(item => !byRule.Contains(item))
            .OfType<IProducesResponseTypeMetadata>()
            .Select(response => response.StatusCode)
            .Concat(written.Select(response => response.StatusCode))
            .ToHashSet();
        foreach (var response in appended.Where(response => stated.Contains(response.StatusCode)))
        {
            // It is found by reference, since two attributes with the same settings are equal.
            var found = action.Filters.Index().FirstOrDefault(filter => ReferenceEquals(filter.Item, response));
            if (found is (var index, not null))
            {
                action.Filters.RemoveAt(index);
            }
        }

        if (stated.Count == 0 && !appended.Exists(response => response.StatusCode is >= 200 and < 300))
        {
            action.Filters.Add(new ProducesResponseTypeAttribute(StatusCodes.Status200OK));
        }
    }
}
